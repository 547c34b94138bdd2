// Fields that several kinds of item have.
import type { Pose } from '../../../math/pose.ts';
import { rename } from '../actions.ts';
import type { Editor } from '../editor.ts';
import type { Entries, Item, Kind } from '../items.ts';
import { mountingOf, move } from '../mounting.ts';
import type { Field, Limits } from './form.ts';

export const DEGREE = Math.PI / 180;
export const POSITIVE = { above: 0 };

export const heading = (label: string): Field => ({ type: 'heading', label });

/** Makers of fields, each of which sets some options of the item's entry. */
export function fieldsFor<Of extends Kind>(editor: Editor, item: Item<Of>) {
  type Options<Value> = (value: Value, entry: Entries[Of]) => Partial<Entries[Of]>;
  const setter =
    <Value>(label: string, options: Options<Value>) =>
    (value: Value) =>
      editor.editEntry(item, `${label} of ${editor.nameOf(item as Item)}`, (entry) => ({
        ...entry,
        ...options(value, entry),
      }));
  return {
    setter,
    number: (label: string, unit: string, value: number, limits: Limits, options: Options<number>): Field => ({
      type: 'numbers',
      label,
      unit,
      values: [value],
      ...limits,
      set: setter(label, options),
    }),
    check: (label: string, value: boolean | undefined, options: Options<true | undefined>): Field => ({
      type: 'check',
      label,
      value: value ?? false,
      set: (on) => setter(label, options)(on || undefined),
    }),
    choice: (label: string, value: string, choices: readonly string[], options: Options<string>): Field => ({
      type: 'choice',
      label,
      value,
      choices,
      set: setter(label, options),
    }),
  };
}

export function nameField(editor: Editor, item: Item<Exclude<Kind, 'tools'>>): Field {
  return { type: 'text', label: 'Name', value: editor.nameOf(item), set: (name) => rename(editor, item, name) };
}

/** `label` begins the names of its inputs. */
export function poseFields(editor: Editor, item: Item, label: string): Field[] {
  const mounting = mountingOf(editor, item);
  if (!mounting) return [];
  const { pose, turns } = mounting;
  const set = (to: Pose) => move(editor, item, to);
  if (turns) return [{ type: 'pose', label, value: pose, set }];
  const setOne = (value: number, axis: number) =>
    set({ ...pose, position: pose.position.with(axis, value) as Pose['position'] });
  return [{ type: 'numbers', label, unit: 'm', values: pose.position, set: setOne }];
}

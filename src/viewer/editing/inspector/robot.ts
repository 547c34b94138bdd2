import { clamp } from '../../../math/elementary.ts';
import { vec3 } from '../../../math/vector.ts';
import { slidingJoints } from '../../../model/robot-model.ts';
import type { Editor } from '../editor.ts';
import { entryOf, type Item } from '../items.ts';
import { linkOfTool } from '../mounting.ts';
import { standUp } from '../robots.ts';
import { DEGREE, fieldsFor, heading, nameField, poseFields } from './fields.ts';
import type { Field } from './form.ts';

export function robotFields(editor: Editor, item: Item<'robots'>): Field[] {
  const [robot, handle] = [entryOf(editor.doc.cell, item), () => editor.sim.robots[item.index]];
  const { number, check, choice, setter } = fieldsFor(editor, item);
  const { model, homePositions, endEffector } = handle();
  const { jointLimits } = handle().robot;
  const sliding = slidingJoints(model);
  const home = model.jointNames.map((name, i) => {
    const [unit, size] = sliding[i] ? ['m', 1] : editor.app.angles === 'deg' ? ['°', DEGREE] : ['rad', 1];
    const [lower, upper] = jointLimits[i];
    return number(
      `Home of ${name}`,
      unit,
      homePositions[i] / size,
      { least: lower / size, most: upper / size },
      (value) => ({
        initialPositions: handle().homePositions.with(i, clamp(value * size, lower, upper)),
      }),
    );
  });
  const present = () =>
    handle()
      .getJointPositions()
      .map((value, i) => clamp(Number(value.toFixed(6)), ...jointLimits[i]));
  const actions = {
    'Use this pose': () => setter('Home', (initialPositions: number[]) => ({ initialPositions }))(present()),
    'Stand it up': () => standUp(editor, item.index),
  };
  return [
    nameField(editor, item),
    ...poseFields(editor, item, 'Base'),
    choice(
      'Tip link',
      endEffector,
      model.links.map(({ name }) => name),
      (link) => ({ endEffector: link }),
    ),
    check('Floating base', robot.floatingBase, (floatingBase) => ({ floatingBase })),
    check('Mechanism, with no drives', robot.passive, (passive) => ({ passive, torqueLimits: undefined })),
    ...(home.length > 0 ? [heading('Home'), { type: 'buttons', label: 'Home', actions } as const] : []),
    ...home.map((field, i) => ({ ...field, caption: model.jointNames[i] })),
  ];
}

export async function toolFields(editor: Editor, item: Item<'tools'>): Promise<Field[]> {
  const tool = entryOf(editor.doc.cell, item);
  const { choice, setter } = fieldsFor(editor, item);
  const link = linkOfTool(editor, item);
  const robot = editor.doc.cell.robots[item.index];
  // It can go on the arm, or on an earlier tool.
  const { links } = await editor.doc.shelf.robotOf({ ...robot, tools: robot.tools?.slice(0, item.tool) });
  const offset = (value: number, axis: number) =>
    setter('Centre', (_: undefined, { centerOffset = [0, 0, 0] }) => ({
      centerOffset: vec3(centerOffset).with(axis, value),
    }))(undefined);
  return [
    choice(
      'On link',
      link,
      links.map(({ name }) => name),
      (chosen) => ({ link: chosen }),
    ),
    ...poseFields(editor, item, 'Tool'),
    { type: 'numbers', label: 'Centre', unit: 'm', values: vec3(tool.centerOffset ?? [0, 0, 0]), set: offset },
    { type: 'note', label: 'The pose is in the link’s frame. Centre shifts the point that moves are taught for.' },
  ];
}

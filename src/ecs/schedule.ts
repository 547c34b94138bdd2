import { checkName, checkOptions, invalid, unknownName } from '../base/checks.ts';
import { LinkworkError } from '../base/errors.ts';

export interface System {
  readonly name: string;
  readonly before?: string;
  readonly after?: string;
  run(): void;
}

/** The built-in systems' names, in their order. A system may be placed against one that is absent, such as render. */
export const STAGES = ['physics', 'kinematics', 'control', 'collision', 'render', 'record'] as const;

/** The systems of a tick, in order. */
export class Schedule {
  readonly #slots: { name: string; system?: System }[] = STAGES.map((name) => ({ name }));
  systems: readonly System[] = [];

  /**
   * A built-in system takes its own place. Another runs as soon after `after` as it can, behind those placed there
   * earlier; with only `before`, just before that; with neither, just before record.
   */
  add(system: System): void {
    checkOptions('A system', system, ['name', 'before', 'after', 'run']);
    checkName("A system's name", system.name);
    if (typeof system.run !== 'function') throw invalid(`The run of system "${system.name}"`, 'a function', system.run);
    const own = this.#slots.find(({ name }) => name === system.name);
    if (own?.system) {
      throw new LinkworkError('NAME_TAKEN', `There is already a system "${system.name}". Choose another name.`);
    }
    if (own) own.system = system;
    else this.#slots.splice(this.#placeOf(system), 0, { name: system.name, system });
    this.systems = this.#slots.flatMap((slot) => slot.system ?? []);
  }

  #indexOf(name: string): number {
    const names = this.#slots.map((slot) => slot.name);
    if (!names.includes(name)) throw unknownName('system', name, names);
    return names.indexOf(name);
  }

  #placeOf({ name, before, after }: System): number {
    if (after === undefined) return this.#indexOf(before ?? 'record');
    const latest = before === undefined ? this.#slots.length : this.#indexOf(before);
    let place = this.#indexOf(after) + 1;
    if (place > latest) {
      const order = this.#slots.map((slot) => slot.name).join(', ');
      const message = `System "${name}" cannot run after "${after}" and before "${before}": the order is ${order}.`;
      throw new LinkworkError('SYSTEM_ORDER', message);
    }
    while (place < latest && this.#slots[place].system?.after === after) place++;
    return place;
  }
}

import { DEFAULT_SPEED, isMove, type MoveStep, type Program, type ProgramStep } from '../../cell/program.ts';
import type { App } from '../app.ts';
import { button, type Child, checkbox, element, field, fixed, numberInput, select } from '../ui/dom.ts';
import type { Rehearsal } from './rehearsal.ts';
import type { Teacher } from './teacher.ts';

export const TITLES = { joint: 'Joint move', straight: 'Straight move', grip: 'Grip', release: 'Release' };

function titleOf(step: ProgramStep): string {
  if (step.type === 'wait') return `Wait ${step.seconds} s`;
  if (step.type === 'suction') return `Suction ${step.on ? 'on' : 'off'}${step.cup ? `, ${step.cup}` : ''}`;
  return TITLES[step.type] + (isMove(step) && step.pose ? ` to ${step.pose}` : '');
}

/** A value out of range is marked, and left to be mended. */
export function boundedField(label: string, value: number, [min, max]: number[], commit: (value: number) => unknown) {
  const input = numberInput(label, (typed) => input.reportValidity() && commit(typed));
  return field(label, Object.assign(input, { min, max, value: Number(value.toPrecision(12)) }));
}

export function speedField(label: string, share: number, commit: (share: number) => unknown): HTMLElement {
  return boundedField(label, 100 * share, [1, 100], (percent) => commit(percent / 100));
}

/** Puts new children in place. The control that had the focus hands it to its successor of the same name. */
export function refill(parent: HTMLElement, children: readonly Child[]): void {
  const nameOf = (node: Element | null) => node?.ariaLabel ?? node?.closest('label, button')?.textContent;
  const focused = parent.contains(document.activeElement) ? nameOf(document.activeElement) : undefined;
  parent.replaceChildren(...children);
  if (!focused) return;
  const controls = [...parent.querySelectorAll<HTMLElement>(':is(button, input, select):enabled')];
  (controls.find((control) => nameOf(control) === focused) ?? controls[0])?.focus();
}

/** The program's steps. The selected one shows its options, and each its time and its faults. */
export class StepList {
  readonly root = element('ol', { className: 'steps', ariaLabel: 'Steps' });
  readonly #app: App;
  readonly #teacher: Teacher;
  #shown: { program?: Program; selected?: number; outcome?: Rehearsal } = {};

  constructor(app: App, teacher: Teacher) {
    this.#app = app;
    this.#teacher = teacher;
  }

  update(outcome: Rehearsal | undefined): void {
    const { program, selected, playing } = this.#teacher;
    const isSame = this.#shown.program === program && this.#shown.selected === selected;
    if (!isSame)
      refill(
        this.root,
        program.steps.map((step, index) => this.#entry(step, index)),
      );
    const hasNews = !isSame || this.#shown.outcome !== outcome;
    this.#shown = { program, selected, outcome };
    for (const [index, entry] of [...this.root.children].entries()) {
      entry.ariaCurrent = index === playing ? 'step' : null;
      // An outcome arrives at any moment, so it must leave alone the field that is being typed in.
      if (hasNews) this.#annotate(entry, index, outcome);
    }
  }

  #annotate(entry: Element, index: number, outcome: Rehearsal | undefined): void {
    const duration = outcome?.durations[index];
    entry.querySelector('.badge')?.replaceChildren(duration === undefined ? '' : `${fixed(duration, 2)} s`);
    const step = this.#teacher.program.steps[index];
    const faults = (outcome?.faults ?? []).filter((fault) => fault.step === index);
    const lines = faults.map(({ type, message, body }) => {
      const line = element('p', { className: 'fault' }, message);
      if (type !== 'collision' || body === undefined) return line;
      const allow = () => this.#replace(index, { ...step, touches: [...(step.touches ?? []), body] });
      line.append(' ', this.#action('Allow', `Allow step ${index + 1} to touch ${body}`, allow));
      return line;
    });
    entry.lastElementChild?.replaceChildren(...lines);
  }

  #action(text: string, label: string, run: () => unknown, disabled = false): HTMLButtonElement {
    const node = button(text, () => this.#app.attempt(run), label);
    return Object.assign(node, { ariaLabel: label, disabled });
  }

  #replace(index: number, step: ProgramStep): Promise<void> {
    return this.#app.attempt(() => this.#teacher.splice('Change a step', index, 1, step));
  }

  #entry(step: ProgramStep, index: number): HTMLElement {
    const teacher = this.#teacher;
    const isOpen = teacher.selected === index;
    const toggle = () => {
      teacher.selected = isOpen ? undefined : index;
      this.update(this.#shown.outcome);
    };
    const head = this.#action('', `Step ${index + 1}: ${titleOf(step)}`, toggle);
    Object.assign(head, { className: 'title', ariaExpanded: String(isOpen), title: '' });
    head.append(
      element('span', { className: 'hint' }, `${index + 1}`),
      titleOf(step),
      element('span', { className: 'badge' }),
    );
    const remove = this.#action('×', `Remove step ${index + 1}`, () => {
      teacher.selected = undefined;
      return teacher.splice('Remove a step', index, 1);
    });
    const options = isOpen ? [element('div', { className: 'stack options' }, ...this.#options(step, index))] : [];
    return element(
      'li',
      {},
      element('div', { className: 'head' }, head, remove),
      ...options,
      element('div', { className: 'stack' }),
    );
  }

  #options(step: ProgramStep, index: number): HTMLElement[] {
    const teacher = this.#teacher;
    const { steps } = teacher.program;
    const shift = async (by: number) => {
      const pair = by < 0 ? [step, steps[index - 1]] : [steps[index + 1], step];
      await teacher.splice('Reorder the steps', Math.min(index, index + by), 2, ...pair);
      teacher.selected = index + by;
    };
    const options = isMove(step) ? this.#moveOptions(step, index) : [];
    if (step.type === 'wait')
      options.push(
        boundedField('Seconds', step.seconds, [0, 3600], (seconds) => this.#replace(index, { ...step, seconds })),
      );
    for (const body of step.touches ?? []) {
      const touches = step.touches?.filter((name) => name !== body);
      const forbid = () => this.#replace(index, { ...step, touches: touches?.length ? touches : undefined });
      options.push(checkbox(`May touch ${body}`, true, forbid).label);
    }
    const order = element(
      'div',
      { className: 'row' },
      this.#action('Play to here', 'Play to here', () => teacher.play(index + 1)),
      this.#action('↑', 'Move the step earlier', () => shift(-1), index === 0),
      this.#action('↓', 'Move the step later', () => shift(1), index === steps.length - 1),
    );
    return [...options, order];
  }

  #moveOptions(step: MoveStep, index: number): HTMLElement[] {
    const teacher = this.#teacher;
    const { speed = DEFAULT_SPEED, avoidObstacles = false } = teacher.program;
    const change = (changes: Partial<MoveStep>) => this.#replace(index, { ...step, ...changes });
    const kind = select([TITLES.joint, TITLES.straight], (title) =>
      change({ type: title === TITLES.joint ? 'joint' : 'straight', avoidObstacles: undefined }),
    );
    kind.value = TITLES[step.type];
    const avoids = checkbox('This move avoids obstacles', step.avoidObstacles ?? avoidObstacles, (avoidObstacles) =>
      change({ avoidObstacles }),
    );
    const set = () =>
      change({ ...teacher.here(step.type), pose: undefined, position: undefined, quaternion: undefined });
    return [
      field('Kind', kind),
      speedField('Speed (%)', step.speed ?? speed, (speed) => change({ speed })),
      ...(step.type === 'joint' ? [avoids.label] : []),
      element(
        'div',
        { className: 'row' },
        this.#action('Go there', 'Go there', () => teacher.perform({ ...step, type: 'joint' })),
        this.#action('Set to present pose', 'Set to present pose', set),
      ),
    ];
  }
}

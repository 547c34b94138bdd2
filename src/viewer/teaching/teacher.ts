import { LinkworkError } from '../../base/errors.ts';
import { type FingerStep, isMove, type MoveStep, type Program, type ProgramStep } from '../../cell/program.ts';
import { checkDriven } from '../../engine/names.ts';
import { commanded } from '../../simulation/commanded.ts';
import { robotOf } from '../../simulation/program/check-steps.ts';
import { fingersOf } from '../../simulation/program/gripper.ts';
import { moveTo } from '../../simulation/program/moves.ts';
import { stepsToPick } from '../../simulation/program/pick.ts';
import type { App } from '../app.ts';
import type { CellDocument, EditOptions } from '../document/document.ts';
import { checkHasJoints } from '../joints.ts';
import type { RobotHandle } from '../library.ts';
import { notify } from '../ui/notices.ts';

const NO_STEPS: Program = { steps: [] };
/** A share of their stroke: fingers that were moved less count as left alone. */
const NUDGE = 0.01;

/** The grip or release that takes the fingers from where `steps` leave them to where their sliders are, if that differs. */
function fingersByHand(
  { context, jointNames, homePositions }: RobotHandle,
  steps: readonly ProgramStep[],
): FingerStep[] {
  const q = commanded(context);
  const moved = fingersOf(context).flatMap(({ joint, shut, open }) => {
    const name = jointNames[joint];
    const after = (at: number, step: ProgramStep): number => {
      if ('joints' in step && step.joints) return Object.hasOwn(step.joints, name) ? step.joints[name] : at;
      return step.type === 'grip' ? shut : step.type === 'release' ? open : at;
    };
    const closing = (q[joint] - steps.reduce(after, homePositions[joint])) / (shut - open);
    return Math.abs(closing) > NUDGE ? [{ name, position: q[joint], closing }] : [];
  });
  if (moved.length === 0) return [];
  const joints = Object.fromEntries(moved.map(({ name, position }) => [name, position]));
  return [{ type: moved.some(({ closing }) => closing > 0) ? 'grip' : 'release', joints }];
}

/** What the Program panel does: it changes the cell's program, and runs it on the shown robot. */
export class Teacher {
  /** The step that is open for editing. New ones follow it, or with none, the last. */
  selected: number | undefined;
  /** The step that the shown robot is at. */
  playing: number | undefined;
  readonly #app: App;
  readonly #doc: CellDocument;
  #plays = 0;

  constructor(app: App, doc: CellDocument) {
    this.#app = app;
    this.#doc = doc;
    doc.onChange.add((kind) => {
      if (kind === 'open' || (this.selected ?? 0) >= this.program.steps.length) this.selected = undefined;
    });
  }

  /** A scene that is shown has none, until a step makes a cell of it. */
  get program(): Program {
    return (this.#doc.isShown && this.#doc.cell.program) || NO_STEPS;
  }

  /** Whether the person's cell has a program, while a scene or a script is shown. */
  get isAway(): boolean {
    return !this.#doc.isShown && !this.#doc.isSample && this.#doc.cell.program !== undefined;
  }

  get #insertAt(): number {
    return this.selected === undefined ? this.program.steps.length : this.selected + 1;
  }

  change(label: string, change: (program: Program) => Program, options?: EditOptions): Promise<void> {
    return this.#doc.editCell(
      label,
      (cell) => {
        const program = change(cell.program ?? NO_STEPS);
        return { ...cell, program: program.steps.length > 0 ? program : undefined };
      },
      options,
    );
  }

  splice(label: string, index: number, count: number, ...steps: ProgramStep[]): Promise<void> {
    return this.change(label, (program) => ({ ...program, steps: program.steps.toSpliced(index, count, ...steps) }));
  }

  /** A move to where the robot has been put. */
  here(type: MoveStep['type']): MoveStep {
    const robot = this.#pupil();
    return moveTo(robot, type, commanded(robot.context));
  }

  async addMove(type: MoveStep['type']): Promise<void> {
    const move = this.here(type);
    const before = this.program.steps.slice(0, this.#insertAt);
    const fingers = fingersByHand(this.#pupil(), before);
    const isStill = JSON.stringify(before.findLast(isMove)?.joints) === JSON.stringify(move.joints);
    await this.#insert(fingers.length > 0 && isStill ? fingers : [...fingers, move]);
  }

  /** The shown robot does it too, so that teaching can go on from there. */
  async addAction(step: ProgramStep): Promise<void> {
    await this.#insert([step]);
    if (step.type !== 'wait') await this.perform(step);
  }

  /** From where the robot is, which need not be where the program would have it. */
  async perform(step: ProgramStep): Promise<void> {
    const { name } = this.#pupil();
    const { sim } = this.#app;
    this.#app.takeOver();
    sim.paused = false;
    const { faults } = await sim.runProgram({ ...this.program, robot: name, steps: [step] });
    const refusal = faults.find(({ type }) => type === 'unreachable');
    if (refusal) throw new LinkworkError('NO_PATH', refusal.message);
  }

  /** Finds a grasp by trying, unseen, after the steps so far. Then it shows the result. */
  async addPick(part: string): Promise<void> {
    const { name: robot } = this.#pupil();
    await this.#adopt();
    const [{ cell }, index] = [this.#doc, this.#insertAt];
    const before = { ...this.program, robot, steps: this.program.steps.slice(0, index) };
    const notice = notify('busy', `Finding a way to pick ${part}…`);
    const sim = await this.#doc.build();
    const stopWatching = this.#doc.onChange.add(() => this.#doc.cell === cell || sim.stop());
    try {
      const { durations } = await sim.runProgram(before);
      if (durations.length < index) throw new LinkworkError('NO_PATH', `Mend step ${durations.length + 1} first.`);
      const steps = await stepsToPick(sim, part, before);
      if (this.#doc.cell !== cell || !this.#doc.isShown)
        return void notify('info', 'The cell has changed. Pick again.');
      await this.#insert(steps, index, `Pick ${part}`);
      void this.#app.attempt(() => this.play(index + steps.length));
    } finally {
      stopWatching();
      notice.close();
      sim.dispose();
    }
  }

  /** Shows a new run of the cell, which goes through the program, or through its first `count` steps. */
  async play(count?: number): Promise<void> {
    if (this.program.steps.length === 0 && !this.isAway)
      return void notify('info', 'There is no program yet. Add a step with K.');
    await this.#doc.show();
    const [{ sim, viewport }, { program }, play] = [this.#app, this, ++this.#plays];
    this.#app.robotIndex = sim.robots.indexOf(robotOf(sim.robots, program));
    const onStep = (index: number) => {
      this.playing = index;
    };
    try {
      // No tick passes before the first step, so this run is the one that was checked.
      sim.paused = true;
      const running = sim.runProgram({ ...program, steps: program.steps.slice(0, count) }, { onStep });
      await Promise.race([running, viewport.whenSettled()]);
      if (sim === this.#app.live) sim.paused = false;
      await running;
    } finally {
      if (play === this.#plays) this.playing = undefined;
    }
  }

  /** The robot that the controls act on, if it can be taught. */
  #pupil(): RobotHandle {
    const { robot, sim } = this.#app;
    checkHasJoints(robot, 'to teach');
    checkDriven(robot.context.robot);
    const { steps, robot: owner = sim.name } = this.program;
    if (steps.length === 0 || owner === robot.name || sim.robots.every(({ name }) => name !== owner)) return robot;
    throw new LinkworkError('OTHER_ROBOT', `The program is for “${owner}”. Choose that robot, or remove the steps.`);
  }

  async #adopt(): Promise<void> {
    const { robotIndex } = this.#app;
    await this.#doc.adoptShown();
    this.#app.robotIndex = robotIndex;
  }

  async #insert(steps: readonly ProgramStep[], index?: number, label = 'Add a step'): Promise<void> {
    const { name } = this.#pupil();
    await this.#adopt();
    const robot = this.#app.robotIndex === 0 ? undefined : name;
    await this.change(label, (program) => {
      const at = index ?? this.#insertAt;
      return { ...program, robot, steps: program.steps.toSpliced(at, 0, ...steps) };
    });
    if (this.selected !== undefined) this.selected += steps.length;
  }
}

// Runs the cell's program where nobody sees it, from the cell's start.
import { LinkworkError, messageOf } from '../../base/errors.ts';
import type { Cell } from '../../cell/cell.ts';
import type { Program } from '../../cell/program.ts';
import type { Vec3 } from '../../math/vector.ts';
import { commanded } from '../../simulation/commanded.ts';
import { robotOf, StepError } from '../../simulation/program/check-steps.ts';
import type { CellDocument } from '../document/document.ts';
import type { ProgramFault, Simulation } from '../library.ts';

/** Each tick is kept, to be drawn and exported. */
const MOST_TICKS = 400_000;

export interface Rehearsal {
  /** Absent if the program could not begin, or stopped on the way. */
  readonly cycleTime?: number;
  readonly durations: readonly number[];
  readonly faults: readonly (Pick<ProgramFault, 'step' | 'message'> & Partial<ProgramFault>)[];
  /** Why it could not be run, where no one step is to blame. */
  readonly refusal?: string;
  /** The joints' targets at each tick. */
  readonly rows: readonly number[][];
  /** The tip's path in each step. */
  readonly paths: readonly (readonly Vec3[])[];
}

const NOTHING = { durations: [], faults: [], rows: [], paths: [] };

async function rehearse(sim: Simulation, program: Program): Promise<Rehearsal> {
  const robot = robotOf(sim.robots, program);
  const rows = [commanded(robot.context)];
  const paths: Vec3[][] = [];
  const run = () => {
    paths.at(-1)?.push(robot.getEndEffectorPosition());
    if (rows.push(commanded(robot.context)) < MOST_TICKS) return;
    throw new LinkworkError('TOO_LARGE', 'It is too long to check here. Save the cell, and use "linkwork run".');
  };
  sim.addSystem({ name: 'rehearsal', run });
  const onStep = () => paths.push([robot.getEndEffectorPosition()]);
  const { cycleTime, durations, faults } = await sim.runProgram(program, { onStep });
  return { cycleTime: durations.length < program.steps.length ? undefined : cycleTime, durations, faults, rows, paths };
}

interface Run {
  readonly cell: Cell;
  outcome?: Rehearsal;
  /** While it is under way. */
  sim?: Simulation;
}

/** Keeps the outcome for the cell as it is now, and never gives one for an earlier cell. */
export class Rehearsals {
  readonly #doc: CellDocument;
  #latest: Run | undefined;

  constructor(doc: CellDocument) {
    this.#doc = doc;
    doc.onChange.add(() => this.#isStale && this.#latest?.sim?.stop());
  }

  /** Undefined until it is known. */
  get outcome(): Rehearsal | undefined {
    return this.#isStale ? undefined : this.#latest?.outcome;
  }

  /** Begins a run, unless there is one of this cell. */
  async update(): Promise<void> {
    const { cell } = this.#doc;
    if (!this.#isStale || !cell.program?.steps.length) return;
    const run: Run = { cell };
    this.#latest = run;
    try {
      run.sim = await this.#doc.build();
      if (this.#doc.cell === cell) run.outcome = await rehearse(run.sim, cell.program);
    } catch (error) {
      if (error instanceof StepError)
        run.outcome = { ...NOTHING, faults: [{ step: error.step, message: error.problem }] };
      else if (!(error instanceof LinkworkError && error.code === 'INTERRUPTED'))
        run.outcome = { ...NOTHING, refusal: messageOf(error) };
    } finally {
      run.sim?.dispose();
      run.sim = undefined;
      // An undo may bring this cell back, and it then needs another run.
      if (!run.outcome && this.#latest === run) this.#latest = undefined;
    }
  }

  get #isStale(): boolean {
    return this.#latest?.cell !== this.#doc.cell;
  }
}

import { dot3 } from '../../math/buffers.ts';
import { clamp } from '../../math/elementary.ts';
import { arena } from '../kernel/routine.ts';
import { BODY, type ContactProblem, SHARED } from './contact-rows.ts';
import type { Joints } from './links.ts';
import { Newton } from './newton.ts';
import { Sweeps } from './sweeps.ts';

/** The penalty over the contact's own mass. Each pass divides the velocity error by about this. */
const RIGIDITY = 1e4;
/** Soft contacts let a wedged body settle between its walls. */
const PARTING_RIGIDITY = 10;
/** Beyond this, a constraint's penalty would drown the masses in rounding. */
const MOST_TIE_GAIN = 1e5;
/** Newton's method accepts errors below this acceleration, in m/s². */
const ACCELERATION_TOLERANCE = 0.01;
/** Sweeps accept this share of the fastest prop's speed, within these accelerations. */
const SWEEP_SHARE = 0.01;
const LEAST_SWEEP_TOLERANCE = 0.02;
const MOST_SWEEP_TOLERANCE = 0.5;
const SWEEPS_PER_PASS = 2;
/** Sweeps that end with a larger error, as an acceleration, have failed. */
const SWEEP_FAILURE = 1;
/** Sweeps pass a load slowly through a body this many times lighter than another. */
const UNEVEN = 50;
/** Products of blocks for each prop, up to which a factorisation costs no more than a few dozen sweeps. */
const CHEAP_WORK = 3;
/** The order of elimination takes memory by the square of this. */
const MOST_FACTORED = 2000;

/** An island with more props than this is a crowd, and is not always solved exactly. */
export const FEW_PROPS = 8;

export interface Effort {
  readonly step: number;
  /** The most passes of Newton's method. */
  readonly passes: number;
  /** Whether this is a displacement out of overlaps. */
  readonly isParting: boolean;
  /** Whether a contact is new, so that the last impulses are a poor guess. */
  readonly isCold: boolean;
  /** Whether it has constraints, which must be met exactly. */
  readonly isTied: boolean;
}

/**
 * Newton's method is exact whatever the masses, but its cost grows faster than a pile does, and it needs many steps
 * when many contacts change. Sweeps cost the same for each contact. So sweeps come first, and Newton's method finishes
 * where that is cheap, or where they cannot do.
 */
export class ContactSolver {
  readonly #problem: ContactProblem;
  readonly #newton: Newton;
  readonly #sweeps: Sweeps;

  constructor(problem: ContactProblem) {
    this.#problem = problem;
    this.#newton = new Newton(problem);
    this.#sweeps = new Sweeps(problem);
  }

  /** Leaves the solution in the bodies' and the joints' velocities, and in the rows' impulses. */
  solve(joints: Joints, effort: Effort): void {
    const problem = this.#problem;
    const { step, passes, isParting } = effort;
    const isCrowd = problem.propCount > FEW_PROPS;
    if (isCrowd || (effort.isCold && !isParting && joints.solver.size === 0)) {
      const { values } = arena;
      let fastest = 0;
      for (let body = problem.firstBody; body < problem.firstLink; body += BODY.size) {
        fastest = Math.max(fastest, dot3(values, body + BODY.velocity + 3, values, body + BODY.velocity + 3));
      }
      const tolerance = isParting ? Infinity : (SWEEP_SHARE * Math.sqrt(fastest)) / step;
      values[SHARED.velocityTolerance] = step * clamp(tolerance, LEAST_SWEEP_TOLERANCE, MOST_SWEEP_TOLERANCE);
      const hasSettled = this.#sweeps.solve(joints, (isCrowd ? SWEEPS_PER_PASS : 1) * passes);
      if (isCrowd) {
        const isUneven = effort.isTied || massRatio(problem) > UNEVEN;
        const hasFailed = joints.solver.size > 0 && this.#sweeps.error > SWEEP_FAILURE * step;
        const mayBeThin = !hasSettled && !effort.isCold;
        if (isParting || problem.propCount > MOST_FACTORED || !(isUneven || hasFailed || mayBeThin)) return;
        this.#newton.factor.plan(problem);
        if (!isUneven && !hasFailed && this.#newton.factor.work > CHEAP_WORK * problem.propCount) return;
      }
    }
    if (!isCrowd) this.#newton.factor.plan(problem);
    arena.values[SHARED.rigidity] = isParting ? PARTING_RIGIDITY : RIGIDITY;
    // A light link holds a heavy load as firmly as it would itself.
    if (effort.isTied)
      arena.values[SHARED.tieRigidity] = arena.values[SHARED.rigidity] * Math.min(massRatio(problem), MOST_TIE_GAIN);
    arena.values[SHARED.velocityTolerance] = ACCELERATION_TOLERANCE * step;
    this.#newton.solve(joints, isParting ? 1 : passes);
  }
}

/** Of the heaviest prop to the lightest. */
function massRatio({ firstBody, firstLink }: ContactProblem): number {
  const { values } = arena;
  let lightest = Infinity;
  let heaviest = 0;
  for (let body = firstBody; body < firstLink; body += BODY.size) {
    lightest = Math.min(lightest, values[body + BODY.mass]);
    heaviest = Math.max(heaviest, values[body + BODY.mass]);
  }
  return Math.max(1, heaviest / lightest);
}

import type { RobotTerms } from '../dynamics/robot-terms.ts';
import { factorCholesky, solveCholesky } from '../math/cholesky.ts';
import { atan2, clamp } from '../math/elementary.ts';
import { FRAME_ORIGIN, FRAME_SIZE, readFrame } from '../math/frame.ts';
import { writeRotation } from '../math/matrix3.ts';
import { conjugate, multiplyQuats, type Quat, rotationVector } from '../math/pose.ts';
import type { Vec3 } from '../math/vector.ts';
import type { JointBounds, Point } from './curve.ts';

export interface Target {
  readonly position: Vec3;
  readonly quaternion?: Quat;
}

export const TURN = 2 * Math.PI;
/** A radian counts as this many metres, so that neither kind of error drowns the other on an arm. */
const ANGLE_WEIGHT = 0.3;
/** Damping is this share of the squared error (Sugihara, 2011): cautious far away, Newton's method nearby. */
const DAMPING = 0.1;
const LEAST_DAMPING = 1e-13;
const MOST_STEPS = 100;
/** A descent ends after this many steps that fail to cut the least squared error so far to `PROGRESS` of itself. */
const PATIENCE = 3;
const PROGRESS = 0.85;

/** Damped least squares within joint limits, for one link. It finds the solution downhill from where it starts. */
export class PoseSolver {
  /** The joints that move the link. */
  readonly joints: readonly number[];
  /** Per joint: whether a full turn leaves the robot as it was. */
  readonly periodic: readonly boolean[];
  /** Of the joint vector last measured: in metres, and in radians. */
  positionError = 0;
  orientationError = 0;
  readonly #terms: RobotTerms;
  readonly #link: number;
  readonly #jacobian: Float64Array;
  readonly #step: Float64Array;
  readonly #held: Uint8Array;
  readonly #goal = new Float64Array(9);
  readonly #error = new Float64Array(6);
  readonly #rest = new Float64Array(6);
  readonly #normal = new Float64Array(36);
  readonly #starts = new Int32Array(6);
  #target: Target = { position: [0, 0, 0] };
  #rows = 3;

  constructor(terms: RobotTerms, link: number) {
    const { tree } = terms.evaluator.mechanism;
    this.#terms = terms;
    this.#link = link;
    this.joints = jointsMoving(terms, link);
    this.periodic = Array.from({ length: tree.jointCount }, (_, joint) =>
      tree.bodies.every((body) => body.dof !== joint || (body.kind === 'hinge' && Number.isInteger(body.multiplier))),
    );
    this.#jacobian = new Float64Array(6 * tree.dofCount);
    this.#step = new Float64Array(tree.jointCount);
    this.#held = new Uint8Array(tree.jointCount);
  }

  aimAt(target: Target): void {
    this.#target = target;
    this.#rows = target.quaternion ? 6 : 3;
    if (target.quaternion) writeRotation(this.#goal, 0, target.quaternion, 0);
  }

  /** Moves q towards the target until both errors are within `tolerance`, or it gets no further. */
  descend(q: number[], bounds: JointBounds, tolerance: number): void {
    let least = Infinity;
    for (let step = 0, idle = 0; ; step++) {
      const cost = this.measure(q);
      if (this.isWithin(tolerance) || step === MOST_STEPS) return;
      idle = cost < PROGRESS * least ? 0 : idle + 1;
      if (idle > PATIENCE || cost === Infinity) return;
      least = Math.min(least, cost);
      this.#step.fill(0);
      this.#move(q, bounds, DAMPING * cost + LEAST_DAMPING);
    }
  }

  /** Moves q a share of the way to `seed`, as far as that leaves the link in place to first order. */
  slide(q: number[], bounds: JointBounds, seed: Point, share: number): void {
    this.measure(q);
    for (const joint of this.joints) this.#step[joint] = share * (seed[joint] - q[joint]);
    this.#move(q, bounds, 1e-8);
  }

  isWithin(tolerance: number): boolean {
    return this.positionError <= tolerance && this.orientationError <= tolerance;
  }

  /** Updates the errors, and returns the sum of their weighted squares. */
  measure(q: Point): number {
    const { frames } = this.#terms.moveTo(q);
    const at = FRAME_SIZE * this.#link;
    const error = this.#error;
    for (let k = 0; k < 3; k++) error[k] = this.#target.position[k] - frames[at + FRAME_ORIGIN + k];
    const squared = error[0] * error[0] + error[1] * error[1] + error[2] * error[2];
    this.positionError = Math.sqrt(squared);
    this.orientationError = this.#rows === 6 ? this.#measureTurn(frames, at) : 0;
    return squared + ANGLE_WEIGHT * ANGLE_WEIGHT * this.orientationError * this.orientationError;
  }

  /** Writes the weighted rotation vector from the link to the target, and returns its angle. */
  #measureTurn(frames: Float64Array, at: number): number {
    const goal = this.#goal;
    let [x, y, z, trace] = [0, 0, 0, 0];
    // Summed over the three axes, link × goal is 2·sin(angle)·axis, and link · goal is 1 + 2·cos(angle).
    for (let k = 0; k < 3; k++) {
      x += frames[at + 3 + k] * goal[6 + k] - frames[at + 6 + k] * goal[3 + k];
      y += frames[at + 6 + k] * goal[k] - frames[at + k] * goal[6 + k];
      z += frames[at + k] * goal[3 + k] - frames[at + 3 + k] * goal[k];
      trace += frames[at + k] * goal[k] + frames[at + 3 + k] * goal[3 + k] + frames[at + 6 + k] * goal[6 + k];
    }
    const sine = Math.sqrt(x * x + y * y + z * z);
    const angle = atan2(sine, trace - 1);
    let factor = sine > 0 ? angle / sine : 0;
    if (sine < 1e-6 && trace < 0) {
      // Half a turn away, the sine no longer tells the axis.
      const present = readFrame(frames, at).quaternion;
      [x, y, z] = rotationVector(multiplyQuats(this.#target.quaternion as Quat, conjugate(present)));
      factor = 1;
    }
    this.#error[3] = ANGLE_WEIGHT * factor * x;
    this.#error[4] = ANGLE_WEIGHT * factor * y;
    this.#error[5] = ANGLE_WEIGHT * factor * z;
    return angle;
  }

  /** Takes the step nearest to `#step` that removes the error. A joint that would pass a limit stops there. */
  #move(q: number[], { lower, upper }: JointBounds, damping: number): void {
    const { joints } = this;
    const { evaluator } = this.#terms;
    const stride = evaluator.dofCount;
    const jacobian = this.#jacobian;
    const step = this.#step;
    const held = this.#held.fill(0);
    evaluator.writeJacobian(this.#link, jacobian);
    for (let at = 3 * stride; at < jacobian.length; at++) jacobian[at] *= ANGLE_WEIGHT;
    for (let stopped = true; stopped; ) {
      stopped = false;
      this.#solve(damping);
      for (const joint of joints) {
        if (held[joint]) continue;
        const next = q[joint] + step[joint] + this.#correction(joint);
        const allowed = clamp(next, lower[joint], upper[joint]);
        if (allowed === next) continue;
        step[joint] = allowed - q[joint];
        held[joint] = 1;
        stopped = true;
      }
    }
    for (const joint of joints) {
      q[joint] = clamp(
        q[joint] + step[joint] + (held[joint] ? 0 : this.#correction(joint)),
        lower[joint],
        upper[joint],
      );
    }
  }

  /** rest = (J·Jᵀ + damping)⁻¹ · (error − J·step), with held joints left out of J·Jᵀ. */
  #solve(damping: number): void {
    const { joints } = this;
    const stride = this.#terms.evaluator.dofCount;
    const jacobian = this.#jacobian;
    const rows = this.#rows;
    const normal = this.#normal.fill(0);
    const rest = this.#rest;
    for (let row = 0; row < rows; row++) {
      rest[row] = this.#error[row];
      normal[row * rows + row] = damping;
    }
    for (let i = 0; i < joints.length; i++) {
      const joint = joints[i];
      for (let row = 0; row < rows; row++) {
        const entry = jacobian[row * stride + joint];
        rest[row] -= entry * this.#step[joint];
        if (this.#held[joint]) continue;
        for (let k = 0; k <= row; k++) normal[row * rows + k] += entry * jacobian[k * stride + joint];
      }
    }
    factorCholesky(normal, rows, this.#starts);
    solveCholesky(normal, rows, this.#starts, rest);
  }

  #correction(joint: number): number {
    const stride = this.#terms.evaluator.dofCount;
    let sum = 0;
    for (let row = 0; row < this.#rows; row++) sum += this.#jacobian[row * stride + joint] * this.#rest[row];
    return sum;
  }
}

/** The named joints between the base and a link. */
export function jointsMoving({ evaluator, jointCount }: RobotTerms, link: number): number[] {
  const { links, columns } = evaluator.mechanism.tree;
  const joints = new Set<number>();
  for (let at = links[link].column; at >= 0; at = columns[at].parent) joints.add(columns[at].dof);
  return [...joints].filter((joint) => joint < jointCount).reverse();
}

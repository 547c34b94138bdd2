import type { RobotTerms } from '../../dynamics/robot-terms.ts';
import { dot6 } from '../../math/buffers.ts';
import { factorCholesky, solveCholesky } from '../../math/cholesky.ts';
import { atan2, clamp } from '../../math/elementary.ts';
import { FRAME_ORIGIN, FRAME_SIZE, readFrame } from '../../math/frame.ts';
import { writeRotation } from '../../math/matrix3.ts';
import { conjugate, multiplyQuats, type Quat, rotationVector } from '../../math/pose.ts';
import type { Vec3 } from '../../math/vector.ts';
import { periodicJoints } from '../joint-roles.ts';
import type { JointBounds, Point } from '../trajectories/curve.ts';

export interface Target {
  readonly position: Vec3;
  readonly quaternion?: Quat;
}

export const TURN = 2 * Math.PI;
/** A radian counts as this many metres, so that neither kind of error drowns the other on an arm. */
const ANGLE_WEIGHT = 0.3;
/** Damping is this share of the squared error (Sugihara, 2011): cautious far away, Newton's method nearby. */
const DAMPING = 0.05;
const LEAST_DAMPING = 1e-13;
const MOST_STEPS = 100;
/** A descent ends after this many steps that fail to cut the least squared error so far to `PROGRESS` of itself. */
const PATIENCE = 2;
const PROGRESS = 0.8;

/** Damped least squares within joint limits, for one link. It finds the solution downhill from where it starts. */
export class PoseSolver {
  /** The joints that it may move. */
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
  readonly #columns: Float64Array;
  /** Indices into `joints` of those that no limit has stopped. */
  readonly #free: Int32Array;
  readonly #goal = new Float64Array(9);
  readonly #error = new Float64Array(6);
  readonly #force = new Float64Array(6);
  readonly #normal = new Float64Array(36);
  readonly #starts = new Int32Array(6);
  #target: Target = { position: [0, 0, 0] };
  #angleWeight = 0;

  constructor(terms: RobotTerms, link: number, joints: readonly number[]) {
    const { tree } = terms.evaluator.mechanism;
    this.#terms = terms;
    this.#link = link;
    this.joints = joints;
    this.periodic = periodicJoints(tree);
    this.#jacobian = new Float64Array(6 * tree.dofCount);
    this.#step = new Float64Array(this.joints.length);
    this.#columns = new Float64Array(6 * this.joints.length);
    this.#free = new Int32Array(this.joints.length);
  }

  aimAt(target: Target): void {
    this.#target = target;
    this.#angleWeight = target.quaternion ? ANGLE_WEIGHT : 0;
    this.#error.fill(0);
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
    for (const [i, joint] of this.joints.entries()) this.#step[i] = share * (seed[joint] - q[joint]);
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
    this.orientationError = this.#angleWeight > 0 ? this.#measureTurn(frames, at) : 0;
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
    const columns = this.#readJacobian();
    const step = this.#step;
    const force = this.#force;
    const free = this.#free;
    let count = joints.length;
    for (let i = 0; i < count; i++) free[i] = i;
    for (let before = -1; count !== before; ) {
      before = count;
      this.#solve(count, damping);
      for (let at = count - 1; at >= 0; at--) {
        const i = free[at];
        const joint = joints[i];
        const next = q[joint] + step[i] + dot6(columns, 6 * i, force, 0);
        if (next >= lower[joint] && next <= upper[joint]) continue;
        step[i] = clamp(next, lower[joint], upper[joint]) - q[joint];
        free[at] = free[--count];
      }
    }
    for (let at = 0; at < count; at++) step[free[at]] += dot6(columns, 6 * free[at], force, 0);
    for (let i = 0; i < joints.length; i++)
      q[joints[i]] = clamp(q[joints[i]] + step[i], lower[joints[i]], upper[joints[i]]);
  }

  /** Six weighted values for each of `joints`. */
  #readJacobian(): Float64Array {
    const { joints } = this;
    const { evaluator } = this.#terms;
    const jacobian = this.#jacobian;
    const columns = this.#columns;
    evaluator.writeJacobian(this.#link, jacobian);
    for (let row = 0; row < 6; row++) {
      const weight = row < 3 ? 1 : this.#angleWeight;
      const at = row * evaluator.dofCount;
      for (let i = 0; i < joints.length; i++) columns[6 * i + row] = weight * jacobian[at + joints[i]];
    }
    return columns;
  }

  /** force = (J·Jᵀ + damping)⁻¹ · (error − J·step), with only the first `count` free joints in J·Jᵀ. */
  #solve(count: number, damping: number): void {
    const columns = this.#columns;
    const normal = this.#normal;
    const force = this.#force;
    const step = this.#step;
    for (let row = 0; row < 6; row++) {
      let rest = this.#error[row];
      for (let i = 0; i < step.length; i++) rest -= columns[6 * i + row] * step[i];
      force[row] = rest;
      // Whole rows, although only the lower triangle is read: sums that stay in registers cost less than a short loop.
      let x = 0;
      let y = 0;
      let z = 0;
      let u = 0;
      let v = 0;
      let w = 0;
      for (let k = 0; k < count; k++) {
        const at = 6 * this.#free[k];
        const entry = columns[at + row];
        x += entry * columns[at];
        y += entry * columns[at + 1];
        z += entry * columns[at + 2];
        u += entry * columns[at + 3];
        v += entry * columns[at + 4];
        w += entry * columns[at + 5];
      }
      normal[6 * row] = x;
      normal[6 * row + 1] = y;
      normal[6 * row + 2] = z;
      normal[6 * row + 3] = u;
      normal[6 * row + 4] = v;
      normal[6 * row + 5] = w;
      normal[7 * row] += damping;
    }
    factorCholesky(normal, 6, this.#starts);
    solveCholesky(normal, 6, this.#starts, force);
  }
}

import { FRAME_SIZE, readFrame } from '../math/frame.ts';
import type { Pose } from '../math/pose.ts';
import { Evaluator } from './evaluator.ts';
import { Loops } from './loops.ts';

/**
 * Kinematics and rigid-body terms at any joint vector, apart from the running state. The base, passive joints and
 * gravity are taken as they stand in `live`, and held still, but for the joints of closed loops, which follow. Arguments are not checked.
 */
export class RobotTerms {
  readonly evaluator: Evaluator;
  readonly jointCount: number;
  readonly loops: Loops | undefined;
  readonly #live: Evaluator;

  constructor(live: Evaluator, evaluator = new Evaluator(live.mechanism)) {
    const { model, tree } = live.mechanism;
    this.#live = live;
    this.loops = model.machinery?.closures.length ? new Loops(model, tree) : undefined;
    this.evaluator = evaluator;
    this.jointCount = live.mechanism.tree.jointCount;
  }

  /** Leaves `evaluator` with its kinematics up to date at q, for callers that read it without allocating. */
  moveTo(q: ArrayLike<number>, qd?: ArrayLike<number>): Evaluator {
    const { evaluator, jointCount } = this;
    const { positions, velocities, base, gravity } = evaluator;
    const live = this.#live;
    for (let i = 0; i < positions.length; i++) positions[i] = i < jointCount ? q[i] : live.positions[i];
    for (let i = 0; i < jointCount; i++) velocities[i] = qd ? qd[i] : 0;
    for (let i = 0; i < FRAME_SIZE; i++) base[i] = live.base[i];
    for (let i = 0; i < 3; i++) gravity[i] = live.gravity[i];
    this.loops?.follow(evaluator, live.positions);
    evaluator.updateKinematics();
    return evaluator;
  }

  linkPose(q: ArrayLike<number>, link: number): Pose {
    return readFrame(this.moveTo(q).frames, FRAME_SIZE * link);
  }

  jacobian(q: ArrayLike<number>, link: number): number[][] {
    const flat = new Float64Array(6 * this.evaluator.dofCount);
    this.moveTo(q).writeJacobian(link, flat);
    return this.#rows(flat, 6);
  }

  massMatrix(q: ArrayLike<number>): number[][] {
    return this.#rows(this.#dynamicsAt(q).mass, this.jointCount);
  }

  gravityTorques(q: ArrayLike<number>): number[] {
    return this.#rows(this.#dynamicsAt(q).bias, 1)[0];
  }

  inverseDynamics(q: ArrayLike<number>, qd: ArrayLike<number>, qdd: ArrayLike<number>): number[] {
    const { mass, bias } = this.#dynamicsAt(q, qd);
    return this.#rows(mass, this.jointCount).map((row, i) => row.reduce((sum, m, j) => sum + m * qdd[j], bias[i]));
  }

  forwardDynamics(q: ArrayLike<number>, qd: ArrayLike<number>, tau: ArrayLike<number>): number[] {
    const evaluator = this.#dynamicsAt(q, qd);
    const forces = Float64Array.from(tau, (torque, i) => torque - evaluator.bias[i]);
    evaluator.solveMass(forces, this.jointCount);
    return Array.from(forces);
  }

  #dynamicsAt(q: ArrayLike<number>, qd?: ArrayLike<number>): Evaluator {
    this.moveTo(q, qd).updateDynamics();
    return this.evaluator;
  }

  #rows(flat: Float64Array, count: number): number[][] {
    const stride = this.evaluator.dofCount;
    return Array.from({ length: count }, (_, i) => Array.from(flat.subarray(i * stride, i * stride + this.jointCount)));
  }
}

// Closed loops within a robot, for poses that are asked about or teleported to. In a step they are constraints.
import { factorCholesky, solveCholesky } from '../math/cholesky.ts';
import { clamp } from '../math/elementary.ts';
import { FRAME_SIZE, readFrame, turnQuaternion } from '../math/frame.ts';
import { composePoses, conjugate, multiplyQuats, type Pose, rotationVector } from '../math/pose.ts';
import { add, cross, scale, subtract, type Vec3 } from '../math/vector.ts';
import type { RobotModel } from '../model/robot-model.ts';
import type { Body, BodyTree } from './body-tree.ts';
import type { Evaluator } from './evaluator.ts';

/** The named joints move at most this far between corrections, so that a linkage keeps to its branch. */
const STRIDE = 0.2;
const MOST_STRIDES = 50;
const MOST_CORRECTIONS = 12;
/** In metres. */
const CLOSED = 1e-11;
const LEVER = 0.1;
/** The cost of moving a joint. One that lies on a stop, as a spring holds it, moves only if no other will do. */
const RELUCTANCE = { free: 1e-11, stopped: 1e-6 };
const ON_STOP = 1e-3;

interface Loop {
  readonly ends: readonly { readonly link: number; readonly frame: Pose }[];
  readonly isWeld: boolean;
}

export class Loops {
  /** The named joints and the passive bodies that lie on a loop. */
  readonly named: number[];
  readonly passive: Body[];
  readonly #loops: Loop[] = [];
  readonly #model: RobotModel;

  constructor(model: RobotModel, tree: BodyTree) {
    this.#model = model;
    const carriers = (link: number): Body[] => {
      const chain: Body[] = [];
      for (let at = tree.links[link].body; at >= 0; at = tree.bodies[at].parent) chain.push(tree.bodies[at]);
      return chain;
    };
    const onLoop = new Set<Body>();
    for (const { type, bodyA, bodyB, frameA, frameB } of model.machinery?.closures ?? []) {
      const [a, b] = [bodyA, bodyB].map((body) => model.links.findIndex(({ name }) => name === body));
      if (a < 0 || b < 0) continue;
      const [toA, toB] = [carriers(a), carriers(b)];
      const between = [...toA, ...toB].filter((body) => toA.includes(body) !== toB.includes(body));
      if (between.every(({ dof }) => dof < tree.jointCount)) continue;
      for (const body of between) onLoop.add(body);
      this.#loops.push({
        ends: [
          { link: a, frame: frameA },
          { link: b, frame: frameB },
        ],
        isWeld: type === 'weld',
      });
    }
    const leaders = [...new Map([...onLoop].map((body) => [body.dof, body])).values()];
    this.named = leaders.filter(({ dof }) => dof < tree.jointCount).map(({ dof }) => dof);
    this.passive = leaders.filter(({ dof }) => dof >= tree.jointCount);
  }

  /** Moves the passive joints along, as the named ones go from `from` to where the evaluator has them. */
  follow(evaluator: Evaluator, from: Float64Array): void {
    const { positions } = evaluator;
    const { named } = this;
    if (named.every((joint) => positions[joint] === from[joint])) return;
    const goals = named.map((joint) => positions[joint]);
    const farthest = Math.max(...named.map((joint, i) => Math.abs(goals[i] - from[joint])));
    const strides = Math.min(Math.ceil(farthest / STRIDE), MOST_STRIDES);
    const costs = this.passive.flatMap((body) => {
      const isStopped = this.#rangeOf(body).some((end) => Math.abs(end - positions[body.position]) < ON_STOP);
      return body.axes.map(() => (isStopped ? RELUCTANCE.stopped : RELUCTANCE.free));
    });
    for (let left = strides - 1; left >= 0; left--) {
      for (const [i, joint] of named.entries())
        positions[joint] = goals[i] - (left / strides) * (goals[i] - from[joint]);
      for (let count = left > 0 ? 2 : MOST_CORRECTIONS; count > 0 && this.#correct(evaluator, costs); ) count--;
    }
  }

  #rangeOf({ link, kind, multiplier, offset }: Body): number[] {
    const { lower = -Infinity, upper = Infinity } = kind === 'ball' ? {} : (this.#model.links[link].joint ?? {});
    return [lower, upper].map((end) => (end - offset) / multiplier).sort((a, b) => a - b);
  }

  /** One damped Gauss-Newton step. Returns false if the loops are closed already. */
  #correct(evaluator: Evaluator, costs: readonly number[]): boolean {
    const { positions, frames, dofCount } = evaluator;
    const dofs = this.passive.flatMap(({ dof, axes }) => axes.map((_, k) => dof + k));
    const count = dofs.length;
    const [normal, step, jacobian] = [count * count, count, 6 * dofCount].map((size) => new Float64Array(size));
    let widest = 0;
    evaluator.updateKinematics();
    for (const { ends, isWeld } of this.#loops) {
      const [a, b] = ends.map(({ link, frame }) => {
        const linkPose = readFrame(frames, FRAME_SIZE * link);
        const pose = composePoses(linkPose, frame);
        evaluator.writeJacobian(link, jacobian);
        const part = (row: number, dof: number): Vec3 =>
          [0, 1, 2].map((k) => jacobian[(row + k) * dofCount + dof]) as Vec3;
        const arm = subtract(pose.position, linkPose.position);
        return {
          pose,
          columns: dofs.map((dof) => [...add(part(0, dof), cross(part(3, dof), arm)), ...scale(part(3, dof), LEVER)]),
        };
      });
      const turn = rotationVector(multiplyQuats(b.pose.quaternion, conjugate(a.pose.quaternion)));
      const gaps = [...subtract(b.pose.position, a.pose.position), ...(isWeld ? scale(turn, LEVER) : [])];
      for (const [row, gap] of gaps.entries()) {
        const slopes = dofs.map((_, i) => a.columns[i][row] - b.columns[i][row]);
        widest = Math.max(widest, Math.abs(gap));
        for (let i = 0; i < count; i++) {
          step[i] += slopes[i] * gap;
          for (let j = 0; j <= i; j++) normal[i * count + j] += slopes[i] * slopes[j];
        }
      }
    }
    if (widest < CLOSED) return false;
    for (let i = 0; i < count; i++) normal[i * (count + 1)] += costs[i];
    const starts = new Int32Array(count);
    factorCholesky(normal, count, starts);
    solveCholesky(normal, count, starts, step);
    const share = Math.min(1, (2 * STRIDE) / Math.max(...step.map(Math.abs)));
    for (const body of this.passive) {
      const own = step.subarray(dofs.indexOf(body.dof)).map((change) => share * change);
      const [lower, upper] = this.#rangeOf(body);
      if (body.kind === 'ball') turnQuaternion(positions, body.position, own, 'own');
      else positions[body.position] = clamp(positions[body.position] + own[0], lower, upper);
    }
    return true;
  }
}

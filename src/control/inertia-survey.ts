// Constant gains must suit every pose, so the inertia is surveyed over the workspace.
import { Evaluator } from '../dynamics/evaluator.ts';
import type { Mechanism } from '../dynamics/mechanism.ts';
import { clamp } from '../math/elementary.ts';
import { Random } from '../math/random.ts';
import type { Law } from './law.ts';
import { dotOver, MassFactor } from './mass-factor.ts';

const POSES = 48;
const POWER_ITERATIONS = 12;
const QUARTER_TURN = Math.PI / 2;

export interface Plant {
  readonly mechanism: Mechanism;
  readonly ranges: readonly (readonly [number | null, number | null])[];
  readonly damping: readonly number[];
  readonly friction: readonly number[];
  /** Per joint, the largest torque that it applies. */
  readonly strength: readonly number[];
}

export interface InertiaSurvey {
  /** Per joint: a diagonal that the mass matrix exceeds in every direction, even with all other joints limp. */
  readonly lightest: number[];
  /** Per joint: its greatest inertia with the others held. */
  readonly heaviest: number[];
  /** Per joint: the most torque that friction and the Earth's gravity take. */
  readonly load: number[];
  /** The least mass, and the least moment of inertia, that the link presents in any direction; 0 if it cannot move. */
  readonly linkMass: number;
  readonly linkInertia: number;
}

/** Depends on the arguments alone, so a restored or replayed run finds the same gains. */
export function surveyInertia(plant: Plant, law: Law, step: number): InertiaSurvey {
  const evaluator = new Evaluator(plant.mechanism);
  const { dofCount } = evaluator;
  const all = Array.from({ length: dofCount }, (_, i) => i);
  const joints = all.slice(0, plant.ranges.length);
  const jacobian = new Float64Array(6 * dofCount);
  const factor = new MassFactor(dofCount);
  const random = new Random(1);
  const heaviest = joints.map(() => 0);
  const load = joints.map(() => 0);
  evaluator.gravity[2] = -9.81;
  const mobility = [0, 0];
  const inverses = Array.from({ length: POSES }, (_, pose) => {
    for (const i of joints) evaluator.positions[i] = samplePosition(plant.ranges[i], pose, random);
    evaluator.updateKinematics();
    evaluator.updateDynamics();
    evaluator.writeJacobian(law.link, jacobian);
    for (let at = 0; at < jacobian.length; at++) if (!law.joints.includes(at % dofCount)) jacobian[at] = 0;
    factor.factor(evaluator.mass, all, plant.damping, step / 2);
    const solved = (force: Float64Array): Float64Array => {
      factor.solve(force);
      return force;
    };
    for (const i of joints) {
      heaviest[i] = Math.max(heaviest[i], evaluator.mass[i * dofCount + i] + step * plant.damping[i]);
      load[i] = Math.max(load[i], Math.abs(evaluator.bias[i]) + plant.friction[i]);
    }
    for (const half of [0, 1]) {
      const starts = [0, 1, 2].map((axis) => (3 * half + axis) * dofCount);
      const responses = starts.map((at) => solved(jacobian.slice(at, at + dofCount)));
      const block = responses.map((response) => starts.map((at) => dotOver(all, jacobian, at, response)));
      mobility[half] = Math.max(mobility[half], largestEigenvalue(block));
    }
    return joints.map((i) => solved(Float64Array.from(all, (j) => (j === i ? 1 : 0))));
  });

  const roots = joints.map((i) => 1 / Math.sqrt(Math.max(...inverses.map((inverse) => inverse[i][i]))));
  const scaled = inverses.map((inverse) => joints.map((i) => joints.map((j) => roots[i] * inverse[i][j] * roots[j])));
  const coupling = Math.max(1, ...scaled.map(largestEigenvalue));
  const [linkMass, linkInertia] = mobility.map((value) => (value > 1e-9 ? 1 / value : 0));
  return { lightest: roots.map((root) => (root * root) / coupling), heaviest, load, linkMass, linkInertia };
}

/** An arm is lightest where its axes line up, which is at quarter turns, so half of the poses use only those. */
function samplePosition([lower, upper]: Plant['ranges'][number], pose: number, random: Random): number {
  const [least, most] = [lower ?? Math.min(-Math.PI, upper ?? 0), upper ?? Math.max(Math.PI, lower ?? 0)];
  const value = pose === 0 ? 0 : random.between(least, most);
  return clamp(pose % 2 === 0 ? QUARTER_TURN * Math.round(value / QUARTER_TURN) : value, least, most);
}

/** Of a symmetric matrix with none below zero, by power iteration from its largest diagonal entry. */
function largestEigenvalue(matrix: number[][]): number {
  const peak = matrix.reduce((best, row, i) => (row[i] > matrix[best][best] ? i : best), 0);
  let direction: number[] = matrix.map((_, i) => (i === peak ? 1 : 0.1));
  let growth = 0;
  for (let round = 0; round < POWER_ITERATIONS; round++) {
    const next = matrix.map((row) => row.reduce((sum, entry, j) => sum + entry * direction[j], 0));
    growth = Math.sqrt(next.reduce((sum, value) => sum + value * value, 0));
    if (growth === 0) break;
    direction = next.map((value) => value / growth);
  }
  return growth;
}

import { ACCELERATION_LAWS } from './law.ts';
import type { Loop } from './loop.ts';
import { dotOver } from './mass-factor.ts';

const ROTATIONAL = ['rotationalStiffness', 'rotationalDamping'] as const;

/** Gains that are sure to diverge at this step and pose: h²·stiffness + 2h·damping has reached 4 × the inertia. */
interface Instability {
  readonly gains: string;
  /** The joint's index, or else the axis's name. */
  readonly place: number | string;
  /** How many times too large they are. */
  readonly excess: number;
}

/** Tries one joint or axis at a time, so finding none is no proof of stability. */
export function findInstability(loop: Loop): Instability | undefined {
  const { law, tuning, step, factor, scratch, jacobian, machine } = loop;
  const model = machine.terms.moveTo(machine.evaluator.positions);
  model.updateDynamics();
  model.writeJacobian(law.link, jacobian);
  factor.factor(model.mass, law.joints, machine.damping, step / 2);
  const mobility = (direction: Float64Array): number => {
    scratch.set(direction);
    factor.solve(scratch);
    return dotOver(law.joints, direction, 0, scratch);
  };
  const excess = (stiffness: number, damping: number): number => (step * (step * stiffness + 2 * damping)) / 4;

  const trials: Instability[] = [];
  for (const i of tuning.kd ? law.joints : []) {
    const sliding = law.type === 'robust' ? tuning.switchingGain[i] / tuning.boundaryLayer[i] : 0;
    const own = excess((tuning.kp?.[i] ?? 0) + sliding * (tuning.slope?.[i] ?? 0), tuning.kd[i] + sliding);
    const scale = ACCELERATION_LAWS.includes(law.type) ? 1 : mobility(scratch.map((_, j) => (j === i ? 1 : 0)));
    trials.push({ gains: Object.keys(law.gains).join(', '), place: i, excess: own * scale });
  }
  for (let row = 0; row < 6 && law.type === 'impedance'; row++) {
    const [spring, damper] = row < 3 ? (['stiffness', 'damping'] as const) : ROTATIONAL;
    const direction = jacobian.subarray(row * model.dofCount, (row + 1) * model.dofCount);
    const own = excess(tuning[spring][row % 3], tuning[damper][row % 3]);
    trials.push({ gains: `${spring}, ${damper}`, place: `axis ${'xyz'[row % 3]}`, excess: own * mobility(direction) });
  }
  return trials.filter((trial) => trial.excess >= 1).sort((a, b) => b.excess - a.excess)[0];
}

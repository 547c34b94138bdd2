import { describe, expect, it } from 'vitest';
import { armTests } from '../support/arm-tests.ts';
import { corpusPath, hasCorpus, vendorRobot } from '../support/corpus.ts';
import { create, dot, G, largest, minus, sum, watch } from '../support/worlds.ts';

describe.skipIf(!hasCorpus)('the xArm6', () => {
  armTests(() => vendorRobot('xarm6'));

  it.each([[[0.3, 0.4, -0.9, 0.5, 0.6, 0.2]], [[0, 0.5, -0.5, 0, 0.3, 0]], [[0.1, 0.2, -0.3, 0.4, 0.5, 0.6]]])(
    'keeps its energy for 10 s from %j, undamped and unpowered, under RK4 at 1 ms',
    async (home) => {
      const urdf = corpusPath('reference', 'xarm6.urdf');
      const sim = await create({ urdf, ground: false, integrator: 'rk4', timeStep: 0.001 });
      const energy = () => {
        const [q, qd] = [sim.getJointPositions(), sim.getJointVelocities()];
        const heights = sim.model.links.map(({ name, inertial: { mass, center } }) => {
          const {
            position,
            quaternion: [x, y, z, w],
          } = sim.getLinkPose(name);
          const up = [2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)];
          return mass * (position[2] + dot(up, center));
        });
        return (
          G * sum(heights) +
          dot(
            qd,
            sim.dynamics.massMatrix(q).map((row) => dot(row, qd)),
          ) /
            2
        );
      };
      sim.resetJointState(home);
      sim.setJointTorques([0, 0, 0, 0, 0, 0]);
      const start = energy();
      const states = watch(sim, 10_000, () => ({ drift: energy() - start, q: sim.getJointPositions() }));
      expect(largest(minus(states[500].q, states[0].q))).toBeGreaterThan(1);
      expect(largest(states.map(({ drift }) => drift))).toBeLessThan(5.5e-5);
    },
  );
});

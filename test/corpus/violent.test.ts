import { describe, expect, it } from 'vitest';
import { seeded } from '../simulation/cell-support.ts';
import { corpusRobots, hasCorpus, vendorRobot } from '../support/corpus.ts';
import { create, cube, dot } from '../support/worlds.ts';

describe.skipIf(!hasCorpus).each(corpusRobots.map(({ id }) => id))('%s', (id) => {
  it('gains no more kinetic energy than its full torques pay for', async () => {
    const sim = await create({ ...vendorRobot(id), ground: false, gravity: [0, 0, 0] });
    const { between } = seeded(1);
    for (let trial = 0; trial < 8; trial++) {
      sim.reset();
      const torques = sim.robot.torqueLimits
        .map((limits) => limits[Number(between(0, 1) > 0.5)])
        .map((torque) => (Number.isFinite(torque) ? torque : Math.sign(torque)));
      const start = dot(torques, sim.getJointPositions());
      sim.setJointTorques(torques);
      for (let tick = 0; tick < 60; tick++) {
        sim.step();
        const [q, qd] = [sim.getJointPositions(), sim.getJointVelocities()];
        const energy =
          dot(
            sim.dynamics.massMatrix(q).map((row) => dot(row, qd)),
            qd,
          ) / 2;
        expect(energy).toBeLessThanOrEqual(1.05 * (dot(torques, q) - start) + 1e-9);
      }
    }
  });

  it.each([false, true])(
    'keeps its speed limits within 1% when all its targets jump; with a part: %s',
    async (carries) => {
      const sim = await create({
        ...vendorRobot(id),
        ground: false,
        gravity: [0, 0, id === 'simple_humanoid' ? 0 : -9.81],
      });
      if (carries) {
        const { endEffector } = sim;
        sim.addBody(cube('part', sim.getBodyPose(endEffector).position, { mass: 0.01 }));
        sim.configure({ disablePairs: sim.model.links.map(({ name }) => [name, 'part']) });
        sim.addConstraint({ name: 'grip', type: 'weld', bodyA: endEffector, bodyB: 'part' });
      }
      const { between } = seeded(2);
      const limits = sim.robot.velocityLimits;
      for (let trial = 0; trial < 12; trial++) {
        sim.reset();
        sim.setJointPositions(sim.getJointPositions().map((q) => q + ([1, -1][trial] ?? between(-2, 2))));
        for (let tick = 0; tick < 100; tick++) {
          if (id === 'xarm6' && tick % 10 === 0) sim.setGravity(tick % 20 ? 20 : -20);
          sim.step();
          expect(Math.max(...sim.getJointVelocities().map((speed, i) => Math.abs(speed) / limits[i]))).toBeLessThan(
            1.01,
          );
        }
      }
    },
  );
});

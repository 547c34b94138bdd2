import { describe, expect, it } from 'vitest';
import { corpusPath, hasCorpus, readCorpusJson } from '../support/corpus.ts';
import { create, gap, largest } from '../support/worlds.ts';

const ROBOTS = ['kuka_iiwa', 'panda', 'simple_humanoid', 'so101', 'ur5', 'xarm6'];

async function open(name, options = {}) {
  const reference = readCorpusJson('reference', `${name}.json`);
  const urdf = corpusPath('reference', reference.urdf);
  const sim = await create({ urdf, ground: false, endEffector: reference.tip_link, ...options });
  expect(sim.jointNames.toSorted()).toEqual(reference.joint_names.toSorted());
  const ours = (vector) => sim.jointNames.map((joint) => vector[reference.joint_names.indexOf(joint)]);
  return { sim, reference, ours };
}

describe.skipIf(!hasCorpus).each(ROBOTS)('%s beside DART', (name) => {
  it('has the same poses, Jacobian and dynamics', async () => {
    const { sim, reference, ours } = await open(name);
    let worst = 0;
    const compare = (actual, expected) => {
      worst = Math.max(worst, gap(actual, expected) / largest(expected));
    };
    for (const given of reference.cases) {
      const [q, qd, qdd, tau] = [given.q, given.qd, given.qdd, given.tau].map(ours);
      compare(sim.robot.jacobian(q), given.jacobian.map(ours));
      compare(sim.dynamics.massMatrix(q), ours(given.mass_matrix.map(ours)));
      compare(sim.dynamics.gravityTorques(q), ours(given.gravity_torque));
      compare(sim.dynamics.inverseDynamics(q, qd, qdd), ours(given.inverse_dynamics));
      compare(sim.dynamics.forwardDynamics(q, qd, tau), ours(given.forward_dynamics));
      for (const [link, expected] of Object.entries<{ position; quaternion }>(given.links)) {
        const { position, quaternion } = sim.robot.forwardKinematics(q, link);
        const sign = Math.sign(quaternion.reduce((sum, value, i) => sum + value * expected.quaternion[i], 0));
        compare([position, quaternion.map((value) => sign * value)], [expected.position, expected.quaternion]);
      }
    }
    expect(worst).toBeLessThan(1e-9);
  });

  it('swings the same way under RK4', async () => {
    const { sim, reference, ours } = await open(name, { integrator: 'rk4', timeStep: 1e-4 });
    sim.resetJointState(ours(reference.swing[0].q));
    sim.setJointTorques(sim.jointNames.map(() => 0));
    const errors = reference.swing.map(({ t, q }) => {
      sim.step(Math.round(t / 1e-4) - sim.tick);
      return gap(sim.getJointPositions(), ours(q));
    });
    expect(largest(errors)).toBeLessThan(1e-7);
  });
});

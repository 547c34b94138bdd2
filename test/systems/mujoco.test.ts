// MuJoCo's contacts are soft, so it runs with small steps, an elliptic cone and its no-slip pass, to be near rigid.
import { expect, it } from 'vitest';
import { createPeer, mujoco } from '../../bench/mujoco.mjs';
import { create, cube, distance, emptyWorld, largest, sum } from '../support/worlds.ts';

const option = 'cone="elliptic" noslip_iterations="5"';

function runBoth(sim, props, seconds, more = {}) {
  for (const prop of props) sim.addBody(prop);
  const peer = createPeer(sim, { props, option, ...more });
  while (sim.time < seconds) {
    sim.step();
    mujoco.mj_step(peer.model, peer.data);
  }
  const [qpos, constraint] = [[...peer.data.qpos], [...peer.data.qfrc_constraint]];
  peer.dispose();
  return { qpos, constraint };
}

it('a box thrown sideways slides down a slope to the same place', async () => {
  const sim = await emptyWorld({ timeStep: 0.001, gravity: [3.5, 0, -9.2] });
  const box = { ...cube('box', [0, 0, 0.01]), shape: { type: 'box', size: [0.1, 0.1, 0.02] } };
  const { qpos } = runBoth(sim, [{ ...box, friction: 0.3, velocity: [0, 0.6, 0] }], 1);
  expect(Math.hypot(qpos[0], qpos[1])).toBeGreaterThan(0.4);
  expect(distance(sim.getBodyPose('box').position, qpos.slice(0, 3))).toBeLessThan(0.015);
});

it('an overhanging stack starts to shed the same cube', async () => {
  const sim = await emptyWorld({ timeStep: 0.001 });
  const props = [0, 0.005, 0.029].map((x, level) => cube(`c${level}`, [x, 0, 0.02 + 0.04 * level]));
  const { qpos } = runBoth(sim, props, 0.2);
  const apart = props.map(({ name }, i) => distance(sim.getBodyPose(name).position, qpos.slice(7 * i, 7 * i + 3)));
  expect(qpos[16]).toBeLessThan(0.07);
  expect(largest(apart.slice(0, 2))).toBeLessThan(1e-3);
  expect(apart[2]).toBeLessThan(0.005);
});

it('an unpowered arm comes to rest on the ground in the same pose, with the same load', async () => {
  const sim = await create({ timeStep: 0.001, initialPositions: [0, 0.5, -0.6, 0, 0.1, 0] });
  sim.setJointTorques([0, 0, 0, 0, 0, 0]);
  const { qpos, constraint } = runBoth(sim, [], 2, { torques: true });
  const q = sim.getJointPositions();
  expect(sum(sim.getContacts().map(({ force }) => force))).toBeGreaterThan(20);
  expect(distance(q, qpos)).toBeLessThan(0.02);
  expect(distance(sim.dynamics.gravityTorques(q), constraint)).toBeLessThan(0.2);
});

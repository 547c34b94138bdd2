import { describe, expect, it } from 'vitest';
import { createPeer } from '../../bench/mujoco.mjs';
import { conjugate, rotate } from '../../src/math/pose.ts';
import { corpusRobots, hasCorpus, vendorRobot } from '../support/corpus.ts';
import { codesOf, create, cube, distance, G, gap, largest, minus, sum, watch } from '../support/worlds.ts';

/** Picks a cube off the ground, lifts it and shakes it. Gives the farthest that it moved in the hand. */
async function slipInPanda(gripForce) {
  const ready = [0, -0.785, 0, -2.356, 0, 1.571, 0.785, 0.04];
  const sim = await create({ ...vendorRobot('panda'), initialPositions: ready, endEffector: 'panda_hand_tcp' });
  const { quaternion } = sim.getLinkPose('panda_hand_tcp');
  const [low, high] = [0.02, 0.3].map((z) => {
    return sim.robot.inverseKinematics({ position: [0.45, 0, z], quaternion }, { seed: ready }).q;
  });
  const arm = (q) => Object.fromEntries(sim.jointNames.slice(0, 7).map((name, i) => [name, q[i]]));
  sim.resetJointState(low.with(7, 0.025));
  sim.addBody(cube('cube', [0.45, 0, 0.02]));
  // The one motor drives both fingers.
  sim.setJointTorques({ panda_finger_joint1: -2 * gripForce });
  sim.step(100);
  const inHand = () => {
    const hand = sim.getLinkPose('panda_hand_tcp');
    return rotate(conjugate(hand.quaternion), minus(sim.getBodyPose('cube').position, hand.position));
  };
  const start = inHand();
  const lift = sim.planner.jointTrajectory({ start: low, end: high, duration: 1.5, samples: 150 }).positions;
  const shake = Array.from({ length: 1000 }, (_, tick) =>
    high.map(
      (angle, i) => angle + 0.06 * Math.min(1, tick / 100) * Math.sin(2 * Math.PI * (1.5 + 0.2 * i) * 0.01 * tick),
    ),
  );
  const slips = [...lift, ...shake].map((q) => {
    sim.setJointPositions(arm(q));
    sim.step();
    return distance(inHand(), start);
  });
  return { slip: largest(slips), height: sim.getBodyPose('cube').position[2] };
}

/** The humanoid's stated effort bears its torso at three quarters of Earth's gravity, and not at all of it. */
function atHome(id, options = {}) {
  const gravity = [0, 0, id === 'simple_humanoid' ? -0.75 * G : -G];
  return create({ ...vendorRobot(id), ground: false, gravity, ...options });
}

describe.skipIf(!hasCorpus)("vendors' robots in contact", () => {
  it('the Panda lifts and shakes a cube with under 1 mm of slip', async () => {
    const { slip, height } = await slipInPanda(20);
    expect(slip).toBeLessThan(1e-3);
    expect(height).toBeGreaterThan(0.2);
  });

  it('the Panda drops the cube when friction cannot bear its weight', async () => {
    expect((await slipInPanda((0.9 * 0.2 * G) / 2)).height).toBeLessThan(0.03);
  });

  it("the Robotiq's mimic joints stay exact under load", async () => {
    const sim = await create({ ...vendorRobot('robotiq_2f85_xacro'), ground: false, torqueLimits: [[-5, 5]] });
    sim.addBody(cube('block', [0, 0.004, 0.14], { fixed: true }));
    sim.setJointPositions([0.8]);
    sim.step(200);
    const [q] = sim.getJointPositions();
    expect([q > 0.1 && q < 0.6, sim.getJointTorques()[0]]).toEqual([true, 5]);
    expect(sum(sim.getContacts().map(({ force }) => force))).toBeGreaterThan(20);
    const mimics = sim.model.links.filter(({ joint }) => joint?.mimic);
    expect(mimics).toHaveLength(5);
    for (const { name, parent, joint } of mimics) {
      const [outer, inner] = [sim.model.links[parent].name, name].map((link) => sim.getLinkPose(link).quaternion);
      const across = [0, 1, 0];
      const turned = rotate(conjugate(joint.origin.quaternion), rotate(conjugate(outer), rotate(inner, across)));
      expect(joint.axis[0] * Math.atan2(turned[2], turned[1])).toBeCloseTo(joint.mimic.multiplier * q, 12);
    }
  });

  it('solo8 stands on a floating base for 10 s', async () => {
    const initialPositions = [0.8, -1.6, 0.8, -1.6, -0.8, 1.6, -0.8, 1.6];
    const sim = await create({ ...vendorRobot('solo8'), floatingBase: true, initialPositions });
    sim.step(50);
    const start = sim.getLinkPose('base_link').position;
    sim.step(1000);
    const weight = G * sum(sim.model.links.map(({ inertial }) => inertial.mass));
    expect(start[2]).toBeGreaterThan(0.2);
    expect(distance(sim.getLinkPose('base_link').position, start)).toBeLessThan(1e-4);
    expect(sum(sim.getContacts().map(({ force }) => force)) / weight).toBeCloseTo(1, 2);
  });

  it("the Panda's shoulder does not drag its weak wrist past the speed limit", async () => {
    const sim = await create({ ...vendorRobot('panda'), ground: false });
    const { jointLimits, velocityLimits } = sim.robot;
    for (let move = 0; move < 30; move++) {
      sim.setJointPositions(jointLimits.map(([lower, upper]) => lower + sim.random() * (upper - lower)));
      const speeds = watch(sim, 350, () => sim.getJointVelocities().map((speed, i) => speed / velocityLimits[i]));
      expect(largest(speeds)).toBeLessThanOrEqual(1.002);
      expect(gap(sim.getJointPositions(), sim.getJointTargets())).toBeLessThan(1e-6);
    }
  });

  it("simple_humanoid's waist is too weak for its home pose, and is reported", async () => {
    const sim = await create({ ...vendorRobot('simple_humanoid'), ground: false });
    const peer = createPeer(sim);
    const waist = sim.jointNames.indexOf('WAIST_P');
    expect(Math.abs(peer.data.qfrc_bias[peer.coordinates[waist]])).toBeGreaterThan(
      sim.robot.torqueLimits[waist][1] + 5,
    );
    const reports = sim.warnings.filter(({ code }) => code === 'HOME_NOT_HELD');
    expect(reports.map(({ message }) => message)).toEqual([expect.stringContaining('WAIST_P')]);
    peer.dispose();
  });

  it.each(corpusRobots)('$id holds its home pose for 10 s', async ({ id }) => {
    const sim = await atHome(id);
    expect(largest(watch(sim, 1000, () => gap(sim.getJointPositions(), sim.homePositions)))).toBeLessThan(1e-3);
  });

  it.each(corpusRobots)('$id does not tremble with self-collision on, or says that home collides', async ({ id }) => {
    const sim = await atHome(id, { enableSelfCollision: true });
    const collides = codesOf(sim).includes('HOME_COLLIDES');
    if (collides) sim.step(300);
    const speed = largest(watch(sim, 300, () => sim.getJointVelocities()));
    expect(speed).toBeLessThan(collides ? 1e-2 : 1e-9);
  });
});

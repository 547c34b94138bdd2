import { describe, expect, it } from 'vitest';
import { Random } from '../../src/math/random.ts';
import { Simulation } from '../../src/node/library.ts';
import { near } from '../model/support.ts';
import { corpusPath, hasCorpus } from '../support/corpus.ts';
import { motionError, openFile, poseErrors, staticErrors } from '../support/oracle.ts';

/** With whether any inertia comes from meshes. */
const MODELS = [
  ['kuka_iiwa_14', 'iiwa14.xml', false],
  ['trs_so_arm100', 'so_arm100.xml', true],
  ['trossen_vx300s', 'vx300s.xml', false],
  ['ufactory_xarm7', 'xarm7.xml', false],
  ['ufactory_xarm7', 'xarm7_nohand.xml', false],
  ['ufactory_xarm7', 'hand.xml', false],
  ['robotiq_2f85', '2f85.xml', true],
  ['wonik_allegro', 'left_hand.xml', true],
  ['wonik_allegro', 'right_hand.xml', true],
] as const;

describe.skipIf(!hasCorpus).each(MODELS)('%s/%s', (folder, file, hasMeshInertia) => {
  it("has MuJoCo's poses, masses, mass matrix and gravity torques", async () => {
    const pair = await openFile(corpusPath('mjcf', folder), file);
    const random = new Random(1);
    for (let pose = 0; pose < 5; pose++) {
      const { position, turn, ...dynamics } = staticErrors(pair, random);
      expect(Math.max(position, turn)).toBeLessThan(1e-9);
      expect(Math.max(...Object.values(dynamics))).toBeLessThan(hasMeshInertia ? 1e-6 : 1e-9);
    }
  });

  it("ends within 2 mm of MuJoCo's bodies after 2 s under the same controls", async () => {
    const pair = await openFile(corpusPath('mjcf', folder), file);
    const start = pair.sim.getControls();
    const controlsAt = (time) =>
      pair.sim.model.machinery.actuators.map(({ controlRange: [lower, upper] }, i) => {
        const way = start[i] > (lower + upper) / 2 ? -1 : 1;
        const reach = upper > 100 ? 150 : Math.min(0.3, 0.2 * (upper - lower));
        return Math.max(start[i], lower) + way * reach * (0.6 - 0.4 * Math.cos((2 + i / 4) * time));
      });
    const error = motionError(pair, controlsAt);
    expect(error).toBeLessThan(2e-3);
  });
});

describe.skipIf(!hasCorpus)('scenes', () => {
  const scenes = [...new Set(MODELS.map(([folder]) => folder))].map((folder) => [
    folder,
    folder.includes('allegro') ? 'scene_right.xml' : 'scene.xml',
  ]);

  it.each(scenes)('%s starts as in MuJoCo, and comes to rest at a step of 10 ms', async (folder, file) => {
    const pair = await openFile(corpusPath('mjcf', folder), file, { timeStep: 0.01 });
    const { sim } = pair;
    // MuJoCo starts these joints beyond their stops.
    if (!folder.includes('allegro')) expect(poseErrors(pair).position).toBeLessThan(1e-9);
    sim.step(400);
    expect(Math.max(...sim.getJointVelocities().map(Math.abs))).toBeLessThan(0.02);
  });
});

describe.skipIf(!hasCorpus)('the 2F-85', () => {
  const gripper = corpusPath('mjcf', 'robotiq_2f85', '2f85.xml');
  const ACROSS = [Math.SQRT1_2, 0, 0, Math.SQRT1_2];

  /** Closes on a part that floats between the fingers, and then turns gravity on. */
  async function grip(part, timeStep) {
    const sim = await Simulation.create({ model: gripper, gravity: [0, 0, 0], timeStep, logLevel: 'silent' });
    sim.addBody({ name: 'part', mass: 0.1, ...part });
    sim.setControls([255]);
    sim.step(1.5 / timeStep);
    const before = sim.getBodyPose('part').position;
    sim.setGravity([0, 9.81, 0]);
    sim.step(0.5 / timeStep);
    expect(sim.getBodyPose('part').position).toEqual(near(before, 3));
    const touching = sim.getContacts().filter(({ linkB }) => linkB === 'part');
    const [spring, follower] = ['spring_link', 'follower'].map(
      (name) => sim.getJointState(`left_${name}_joint`).position,
    );
    return { links: new Set(touching.map(({ linkA }) => linkA)), tilt: spring + follower };
  }

  it.each([0.002, 0.01])('pinches a thin part with parallel pads, at a step of %f s', async (timeStep) => {
    const { links, tilt } = await grip(
      { shape: { type: 'box', size: [0.002, 0.03, 0.02] }, position: [0, 0, 0.16] },
      timeStep,
    );
    expect([...links].sort()).toEqual(['left_pad', 'right_pad']);
    expect(Math.abs(tilt)).toBeLessThan(0.05);
  });

  it.each([0.002, 0.01])('wraps round a thick cylinder, at a step of %f s', async (timeStep) => {
    const shape = { type: 'cylinder', radius: 0.035, length: 0.1 };
    const { links, tilt } = await grip({ shape, position: [0, 0, 0.115], quaternion: ACROSS }, timeStep);
    expect([...links]).toEqual(expect.arrayContaining(['base', 'left_pad', 'right_pad']));
    expect(tilt).toBeGreaterThan(0.1);
  });

  it('rides on an arm that plans, and closes there', async () => {
    const model = corpusPath('mjcf', 'kuka_iiwa_14', 'scene.xml');
    const sim = await Simulation.create({ model, tools: [{ model: gripper, prefix: 'g_' }], logLevel: 'silent' });
    expect([sim.endEffector, sim.jointNames.length, sim.actuatorNames.at(-1)]).toEqual([
      'g_pinch',
      8,
      'g_fingers_actuator',
    ]);
    const target = { position: [0.4, 0.3, 0.3], quaternion: [1, 0, 0, 0] };
    await sim.runTrajectory(sim.planner.planPath({ goal: target }));
    sim.setControls({ g_fingers_actuator: 255 });
    sim.step(750);
    expect(sim.getEndEffectorPosition()).toEqual(near(target.position, 3));
    expect(sim.getDistance('g_left_pad', 'g_right_pad')).toBeLessThan(1e-3);
  });
});

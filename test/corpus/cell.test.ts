import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { loadFiles } from '../model/support.ts';
import { expectReplays, seeded } from '../simulation/cell-support.ts';
import { corpusPath, corpusRobots, hasCorpus, vendorRobot } from '../support/corpus.ts';
import { codesOf, create, gap } from '../support/worlds.ts';

const SCANS = ['banana', 'bowl', 'c_cups', 'd_cups', 'fork', 'hammer', 'mug', 'mustard_bottle'];
const withRobotiq = (options = {}) =>
  create({ ...vendorRobot('ur5_xacro'), tools: [vendorRobot('robotiq_2f85_xacro')], ...options });

describe.skipIf(!hasCorpus)('a cell of vendors’ parts', () => {
  it('gives a UR5 with a 2F-85 the mass matrix of one URDF that holds both', async () => {
    const [arm, tool] = ['ur5_xacro', 'robotiq_2f85_xacro'].map((id) => {
      const text = readFileSync(
        corpusPath('robots', corpusRobots.find((robot) => robot.id === id).expanded_urdf),
        'utf8',
      );
      return /<robot[^>]*>([\s\S]*)<\/robot>/.exec(text)[1];
    });
    const mount = '<joint name="m" type="fixed"><parent link="tool0"/><child link="robotiq_arg2f_base_link"/></joint>';
    const sim = await withRobotiq();
    // Links with no stated mass get one from their meshes, so the joined file needs those too.
    const whole = await create({
      model: await loadFiles({
        'both.urdf': `<robot name="both">${arm}${tool}${mount}</robot>`,
        ...Object.fromEntries([...sim.model.bundle.files].map(([key, bytes]) => [key.replace('tool-0/', ''), bytes])),
      }),
    });
    expect(sim.jointNames).toEqual(whole.jointNames);
    const { vector } = seeded(5);
    for (let trial = 0; trial < 20; trial++) {
      const q = vector(7, -3, 3);
      expect(gap(sim.dynamics.massMatrix(q), whole.dynamics.massMatrix(q))).toBeLessThan(1e-12);
    }
  });

  it('picks up the scanned mustard bottle with them', async () => {
    const sim = await withRobotiq({ initialPositions: [0, -1.6, 1.4, -1.4, -1.57, 0, 0], record: true });
    await sim.loadBody({
      name: 'bottle',
      model: corpusPath('objects/mustard_bottle/textured.obj'),
      mass: 0.603,
      position: [0.515, 0.023, 0.004],
    });
    sim.step(50);
    // The bottle's thin way lies this far round from Y.
    const yaw = -0.42;
    const at = (z) => ({ position: [0.5, 0, z], quaternion: [Math.cos(yaw / 2), Math.sin(yaw / 2), 0, 0] });
    for (const [z, finger] of [
      [0.3, 0],
      [0.135, 0.8],
      [0.3, 0.8],
    ]) {
      const { q: end, success } = sim.robot.inverseKinematics(at(z));
      expect(success).toBe(true);
      const held = sim.getJointTargets()[6];
      await sim.runTrajectory(
        sim.planner.jointMove({ end, speed: 0.3 }).positions.map((q) => [...q.slice(0, 6), held]),
      );
      sim.setJointPositions({ finger_joint: finger });
      sim.step(80);
    }
    expect(sim.getBodyPose('bottle').position[2]).toBeGreaterThan(0.15);
    await expectReplays(sim, sim.tick - 20);
  });

  it.each(['xarm6', 'ur5_xacro', 'kuka_iiwa', 'panda', 'so101'])('mounts the bundled gripper on %s', async (id) => {
    const sim = await create({ ...vendorRobot(id), tools: [{ model: 'gripper' }], ground: false });
    expect([sim.jointNames.at(-1), sim.endEffector]).toEqual(['finger', 'tool']);
    sim.setJointPositions({ finger: 0.03 });
    sim.step(50);
    expect(sim.getDistance('left_finger', 'right_finger')).toBeCloseTo(0.06, 3);
  });

  it.each(SCANS)('loads the scan of the %s, closed and textured, as a mesh and as a URDF', async (name) => {
    const sim = await create();
    await sim.loadBody({
      name: 'scan',
      model: corpusPath('objects', name, 'textured.obj'),
      density: 900,
      position: [1, 0, 0.1],
    });
    await sim.loadBody({ name: 'described', model: corpusPath('objects', `${name}.urdf`), position: [2, 0, 0.1] });
    expect(codesOf(sim)).toEqual([]);
    for (const { links } of sim.context.world.props)
      expect(links[0].visuals[0].shape.parts[0].material.texture).toBeDefined();
  });
});

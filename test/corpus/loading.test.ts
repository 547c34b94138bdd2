import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { subtract } from '../../src/math/vector.ts';
import { loadBundle, loadRobot } from '../../src/model/load-robot.ts';
import { boundsOf } from '../../src/model/solid-inertia.ts';
import { openRobotPath } from '../../src/node/robot-files.ts';
import { loadBody, meshLink, refusalOf } from '../model/support.ts';
import { corpusPath, hasCorpus, readCorpusJson } from '../support/corpus.ts';

const { robots = [], loose_meshes: looseMeshes = [] } = hasCorpus ? readCorpusJson('robots', 'manifest.json') : {};

const load = async (entry, xacroArgs?) => loadRobot(await openRobotPath(corpusPath('robots', entry)), { xacroArgs });
const byId = (id) => robots.find((robot) => robot.id === id);
const meshBounds = (shapes) => boundsOf(shapes.flatMap(({ shape }) => shape.parts ?? []));

/** Typed arrays as bytes, which compare far faster than their numbers. */
const fingerprint = (value) =>
  JSON.stringify(value, (_, item) =>
    ArrayBuffer.isView(item) ? Buffer.from(item.buffer, item.byteOffset, item.byteLength).toString('base64') : item,
  );

describe.skipIf(!hasCorpus)("vendors' robots", () => {
  it.each(robots)('$id matches the manifest, has every mesh, and loads again from its bundle', async (robot) => {
    const model = await load(robot.entry, robot.xacro_args);
    const joints = model.links.slice(1).map(({ joint }) => joint);
    expect([model.name, [model.links[0].name], model.links.length]).toEqual([
      robot.robot_name,
      robot.root_links,
      robot.link_count,
    ]);
    expect(
      joints
        .filter(({ type }) => type !== 'fixed')
        .map(({ name }) => name)
        .sort(),
    ).toEqual(robot.movable_joints.toSorted());
    expect(Object.fromEntries(joints.flatMap(({ name, mimic }) => (mimic ? [[name, mimic]] : [])))).toEqual(
      robot.mimic_joints,
    );
    expect(model.links.reduce((sum, { statedMass }) => sum + statedMass, 0)).toBeCloseTo(robot.total_mass_kg, 6);
    expect([...model.bundle.files.keys()].filter((key) => /\.(stl|obj|dae|gltf|glb)$/i.test(key))).toHaveLength(
      robot.mesh_files,
    );

    const { quirks } = robot;
    const count = (code) => model.warnings.filter((warning) => warning.code === code).length;
    const counted = {
      IMPOSSIBLE_INERTIA: quirks.inertia_triangle_violation,
      INERTIA_REPAIRED: quirks.mass_with_zero_inertia,
      MASS_ESTIMATED: quirks.massless_moving_body,
      NO_EFFORT_LIMIT: quirks.effort_zero,
      ZERO_OUTSIDE_LIMITS: quirks.zero_outside_limits,
      GLTF_Z_UP: Number(robot.id === 'barrett_hand'),
    };
    for (const [code, times = 0] of Object.entries(counted)) expect(count(code), code).toBe(times);
    expect(model.warnings.filter(({ code }) => !(code in counted))).toEqual([]);
    expect(fingerprint(await loadBundle(model.bundle)) === fingerprint(model)).toBe(true);
  });

  it.each(robots.filter((robot) => robot.expanded_urdf))(
    "$id gives the model that ROS's xacro gives",
    async (robot) => {
      const [ours, theirs] = [await load(robot.entry, robot.xacro_args), await load(robot.expanded_urdf)];
      expect(fingerprint(ours.links) === fingerprint(theirs.links)).toBe(true);
    },
  );

  it("asks for the UR5's type", async () => {
    const { message, question } = await refusalOf(load(byId('ur5_xacro').entry));
    expect(message).toContain('--arg ur_type=ur5,');
    expect(question.arguments.filter(({ needed }) => needed)).toMatchObject([{ name: 'ur_type', choices: ['ur5'] }]);
  });

  it.each([
    ['dual_iiwa', 'left_iiwa_link_7'],
    ['barrett_hand', 'base_link'],
    ['robotiq_2f85_xacro', 'left_outer_finger'],
    ['ur5_xacro', 'forearm_link'],
    ['panda', 'panda_link3'],
  ])("%s's %s is drawn where it collides", async (id, name) => {
    const { links } = await load(byId(id).entry, byId(id).xacro_args);
    const { visuals, collisions } = links.find((link) => link.name === name);
    const [seen, felt] = [meshBounds(visuals), meshBounds(collisions)];
    const gaps = [...subtract(seen.low, felt.low), ...subtract(seen.high, felt.high)];
    // Collision meshes are coarse; a quarter turn would put any of these links several centimetres off.
    expect(Math.max(...gaps.map(Math.abs))).toBeLessThan(0.012);
  });

  it.each(looseMeshes)('reads $file at the size of a small part', async ({ file }) => {
    const { links } = await loadBody(meshLink(file), { [file]: readFileSync(corpusPath('robots', file)) });
    const { low, high } = meshBounds(links[0].visuals);
    const size = Math.max(...subtract(high, low));
    expect(size).toBeGreaterThan(0.005);
    expect(size).toBeLessThan(0.3);
  });
});

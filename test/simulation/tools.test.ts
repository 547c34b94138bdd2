import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { inertial, joint, LIMIT, link, loadBody, near, robot, shape } from '../model/support.ts';
import { folderWith } from '../support/files.ts';
import { codesOf, create, createFrom, cube, expectRefusal, gap } from '../support/worlds.ts';
import { boxObj, expectReplays, seeded } from './cell-support.ts';

const GRIPPER = { model: 'gripper' };
const fixed = (parent, child, xyz = '0 0 0') => joint(`to_${child}`, parent, child, `<origin xyz="${xyz}"/>`, 'fixed');
const block = (name, xyz, size = '0.02 0.02 0.02') =>
  link(name, inertial(0.1) + shape('collision', `<box size="${size}"/>`, `<origin xyz="${xyz}"/>`));
const ARM = link('base') + link('upper') + joint('shoulder', 'base', 'upper');
const frames = (...names) => names.map((name, i) => link(name, '') + fixed('upper', name, `0 0 ${i + 1}`)).join('');

it('makes the bundled arm and gripper the robot that one file holds', async () => {
  const options = { enableSelfCollision: true };
  const [mounted, whole] = [
    await create({ ...options, tools: [GRIPPER] }),
    await create({ ...options, model: 'cobot-gripper' }),
  ];
  expect(mounted.model.links).toEqual(whole.model.links);
  expect([mounted.jointNames, mounted.endEffector, mounted.warnings]).toEqual([
    whole.jointNames,
    'tool',
    whole.warnings,
  ]);
  expect(mounted.robot.filteredPairs).toEqual(whole.robot.filteredPairs);
  for (const sim of [mounted, whole]) {
    sim.setJointPositions([0.3, -0.3, -1, 0.2, 0.5, 0, 0.03]);
    sim.step(50);
  }
  expect(mounted.getJointPositions()).toEqual(whole.getJointPositions());
});

it('has the dynamics of one URDF, on any link and at any pose', async () => {
  const { vector, between } = seeded(3);
  const chain = (name, count) =>
    Array.from({ length: count }, (_, i) => {
      const own = link(`${name}${i}`, inertial(between(0.2, 3), undefined, `<origin xyz="${vector(3).join(' ')}"/>`));
      const placing = `<origin xyz="${vector(3).join(' ')}" rpy="${vector(3).join(' ')}"/><axis xyz="${vector(3).join(' ')}"/>`;
      return i === 0 ? own : own + joint(`${name}j${i}`, `${name}${i - 1}`, `${name}${i}`, LIMIT + placing);
    }).join('');
  for (let on = 0; on < 4; on++) {
    const [arm, tool, position, yaw] = [chain('a', 4), chain('t', 3), vector(3), between(-3, 3)];
    const quaternion = [0, 0, Math.sin(yaw / 2), Math.cos(yaw / 2)];
    const mounted = await createFrom(arm, {
      tools: [{ model: await loadBody(tool), link: `a${on}`, position, quaternion }],
    });
    const mount = joint('m', `a${on}`, 't0', `<origin xyz="${position.join(' ')}" rpy="0 0 ${yaw}"/>`, 'fixed');
    const whole = await createFrom(arm + tool + mount);
    expect(mounted.jointNames).toEqual(['aj1', 'aj2', 'aj3', 'tj1', 'tj2']);
    const [q, qd, qdd] = [vector(5), vector(5), vector(5)];
    expect(gap(mounted.dynamics.massMatrix(q), whole.dynamics.massMatrix(q))).toBeLessThan(1e-12);
    expect(gap(mounted.dynamics.inverseDynamics(q, qd, qdd), whole.dynamics.inverseDynamics(q, qd, qdd))).toBeLessThan(
      1e-11,
    );
  }
});

describe('the flange', () => {
  it.each([
    [['flange', 'tool0', 'camera'], 'tool0'],
    [['attachment_site', 'flange'], 'attachment_site'],
    [['ur_flange', 'camera'], 'ur_flange'],
    [[], 'upper'],
  ])('among %j is %s', async (names, flange) => {
    const { links } = (await createFrom(ARM + frames(...names), { tools: [GRIPPER] })).model;
    expect(links[links.find(({ name }) => name === 'gripper').parent].name).toBe(flange);
  });

  it.each([
    [[], 'upper'],
    [['grip_frame'], 'grip_frame'],
  ])('is on the fixed jaw of a gripper with one moving jaw, with the frames %j', async (names, flange) => {
    const arm = ARM + frames(...names) + link('moving') + joint('jaw', 'upper', 'moving');
    const { links } = (await createFrom(arm, { tools: [GRIPPER] })).model;
    expect(links[links.find(({ name }) => name === 'gripper').parent].name).toBe(flange);
    expect((await createFrom(arm)).endEffector).toBe('moving');
  });

  it('is not guessed among several', async () => {
    const twins = ARM + link('other') + joint('second', 'base', 'other');
    await expectRefusal(undefined, () => createFrom(twins, { tools: [GRIPPER] }), 'AMBIGUOUS_FLANGE', 'upper, other');
    const named = ARM + frames('left_tool0', 'right_tool0');
    await expectRefusal(undefined, () => createFrom(named, { tools: [GRIPPER] }), 'AMBIGUOUS_FLANGE', 'right_tool0');
  });

  it('gets a warning where it lies inside its link', async () => {
    const arm = link('base') + block('upper', '0 0 0.035') + joint('shoulder', 'base', 'upper');
    const { warnings } = await createFrom(arm, { tools: [GRIPPER], ground: false });
    expect(warnings).toMatchObject([{ code: 'TOOL_INSIDE_LINK', remedy: expect.stringContaining('[0, 0, 0.045]') }]);
    expect(codesOf(await createFrom(arm, { tools: [{ ...GRIPPER, position: [0, 0, 0.045] }], ground: false }))).toEqual(
      [],
    );
  });
});

describe("the tool's centre", () => {
  const slide = (name, y) =>
    block(name, `0.01 ${y} 0.1`) + joint(name, 'palm', name, `${LIMIT}<axis xyz="0 1 0"/>`, 'prismatic');
  const HAND = block('palm', '0 0 0') + slide('left', 0.03) + slide('right', -0.03);
  const centerOf = async (tool, more = {}) => {
    const sim = await createFrom(ARM, { tools: [{ model: await loadBody(tool), ...more }] });
    return [sim.endEffector, ...sim.getEndEffectorPosition()];
  };

  it('is between the fingers, at the far end of a tool with none, or where the file says', async () => {
    expect(await centerOf(HAND)).toEqual(['tool_center', ...near([0.01, 0, 0.1])]);
    expect(await centerOf(block('pen', '0 0 0.1', '0.01 0.01 0.2'))).toEqual(['tool_center', ...near([0, 0, 0.2])]);
    expect(await centerOf(HAND + link('hand_tcp', '') + fixed('palm', 'hand_tcp', '0 0 0.3'))).toEqual([
      'hand_tcp',
      ...near([0, 0, 0.3]),
    ]);
  });

  it('can be offset, along its own axes', async () => {
    const turned = { quaternion: [1, 0, 0, 0], centerOffset: [0, 0, 0.05], prefix: 'x_' };
    expect(await centerOf(HAND, turned)).toEqual(['x_tool_center', ...near([0.01, 0, -0.15])]);
  });

  it("stays the gripper's when a camera follows, and yields to endEffector", async () => {
    const tools = [GRIPPER, { model: await loadBody(block('camera', '0.1 0 0')) }];
    expect((await create({ tools })).endEffector).toBe('tool');
    expect((await create({ tools, endEffector: 'camera' })).endEffector).toBe('camera');
  });
});

it('gives a prefix to links, joints and mimics', async () => {
  const sim = await create({ tools: [GRIPPER, { ...GRIPPER, link: 'link3', prefix: 'b_' }] });
  expect(sim.jointNames.slice(5)).toEqual(['joint6', 'finger', 'b_finger']);
  sim.setJointPositions({ b_finger: 0.03 });
  sim.step(40);
  expect(['finger_mirror', 'b_finger_mirror'].map((name) => sim.getJointState(name).position)).toEqual(near([0, 0.03]));
});

it.each([
  [[GRIPPER, GRIPPER], 'NAME_TAKEN', 'prefix'],
  [[{ ...GRIPPER, link: 'wrist' }], 'UNKNOWN_LINK', 'link6'],
  [[{ ...GRIPPER, positon: [0, 0, 0] }], 'UNKNOWN_OPTION', 'tools[0]'],
  [[{ ...GRIPPER, position: [0, 0] }], 'WRONG_LENGTH', 'tools[0]'],
  [[{ ...GRIPPER, prefix: 1 }], 'INVALID_ARGUMENT', 'prefix'],
  [[{}], 'INVALID_ARGUMENT', 'tools[0].model'],
  [GRIPPER, 'INVALID_ARGUMENT', 'a list'],
  [[{ model: 'absent.urdf' }], 'FILE_NOT_FOUND', 'absent.urdf'],
])('refuses the tools %j', async (tools, code, word) => {
  const sim = await create();
  await expectRefusal(sim, () => sim.addRobot({ name: 'other', tools }), code, word);
});

it("records tools whose files have the arm's names, and tools on a model that has some", async () => {
  const meshed = (name) => link(name, inertial(0.1) + shape('collision', '<mesh filename="tool-0/m.obj"/>'));
  const folder = folderWith({
    'a/r.urdf': robot(link('base') + meshed('upper') + joint('shoulder', 'base', 'upper')),
    'a/tool-0/m.obj': boxObj([0.1, 0.1, 0.1]),
    'b/r.urdf': robot(meshed('plate')),
    'b/tool-0/m.obj': boxObj([0.2, 0.2, 0.02]),
  });
  const plate = { model: pathToFileURL(join(folder, 'b/r.urdf')), position: [0, 0, 0.1], quaternion: [1, 2, 3, 4] };
  const { model } = await create({ model: join(folder, 'a/r.urdf'), tools: [plate] });
  const sim = await create({
    model,
    tools: [{ ...GRIPPER, link: 'plate', centerOffset: [0, 0, 0.01] }],
    basePosition: [0, 0, 0.5],
    record: true,
  });
  for (const name of ['a', 'b']) rmSync(join(folder, name), { recursive: true });
  await sim.addRobot({ name: 'second', tools: [GRIPPER], basePosition: [2, 0, 0] });
  sim.addBody(cube('cube', [0.05, 0.05, 0.9]));
  sim.setJointPositions([0.5, 0.02]);
  sim.step(40);
  const { branch } = await expectReplays(sim, 10);
  expect(branch.model.links).toEqual(sim.model.links);
});

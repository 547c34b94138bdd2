import { join } from 'node:path';
import { Simulation } from 'linkwork';
import { expect, it } from 'vitest';
import { fingerprintOf, firstReleaseFingerprintOf } from '../../src/engine/features/robots/robot-spec.ts';
import { loadBundle } from '../../src/model/load-robot.ts';
import { boxObj, expectReplays } from '../simulation/cell-support.ts';
import { folderWith } from '../support/files.ts';
import { codesOf, inertial, link, loadBody, robot, shape } from './support.ts';

const QUIET = { logLevel: 'silent' } as const;
const contact = (values) =>
  `<contact>${Object.entries(values)
    .map(([tag, value]) => `<${tag} value="${value}"/>`)
    .join('')}</contact>`;
const gazebo = (body) => `<gazebo reference="a">${body}</gazebo>`;
const block = (more = '') => link('a', inertial() + shape('collision', '<box size="1 1 0.1"/>') + more);

it.each([
  [
    block(
      contact({
        lateral_friction: 0.3,
        restitution: 0.5,
        rolling_friction: 0.001,
        spinning_friction: 0.002,
        stiffness: 3e4,
      }),
    ),
    { friction: 0.3, restitution: 0.5, rollingFriction: 0.001, spinningFriction: 0.002 },
    [],
  ],
  [block() + gazebo('<mu1> 0.2 </mu1><mu2>0.2</mu2><kp>1e6</kp>'), { friction: 0.2 }, []],
  [
    block() + gazebo('<mu1>0.2</mu1>') + gazebo('<mu1 value="0"/>') + gazebo('<material>Grey</material>'),
    { friction: 0 },
    [],
  ],
  [block(contact({ lateral_friction: 0.3 })) + gazebo('<mu1>0.2</mu1>'), { friction: 0.3 }, []],
  [block() + gazebo('<mu1>0.2</mu1><mu2>0.9</mu2>'), { friction: 0.2 }, ['FRICTION_NOT_DIRECTED']],
  [
    block(contact({ lateral_friction: '0,3', restitution: 2 })),
    undefined,
    ['ELEMENT_UNREADABLE', 'ELEMENT_UNREADABLE'],
  ],
  [`${block()}<gazebo><mu1>0.2</mu1></gazebo>`, undefined, []],
])("reads a link's surface, case %#", async (body, surface, codes) => {
  const model = await loadBody(body);
  expect([model.links[0].surface, codesOf(model)]).toEqual([surface, codes]);
});

it('changes the fingerprint, but not of what was stored before these tags were read', async () => {
  const [plain, tagged] = [await loadBody(block()), await loadBody(block(contact({ lateral_friction: 0.3 })))];
  expect(fingerprintOf(tagged)).not.toBe(fingerprintOf(plain));
  expect(firstReleaseFingerprintOf(tagged)).toBe(fingerprintOf(plain));
  expect(fingerprintOf(await loadBundle({ ...tagged.bundle, dialect: 2 }))).toBe(fingerprintOf(plain));
});

it("slides a link and a part by their files' friction, unless the caller gives another, also from a cell", async () => {
  const folder = folderWith({ 'a.urdf': robot(block() + gazebo('<mu1>0.25</mu1>')) });
  const model = join(folder, 'a.urdf');
  const sim = await Simulation.create({
    ...QUIET,
    model,
    floatingBase: true,
    basePosition: [0, 0, 0.05],
    gravity: [4, 0, -10],
    record: true,
  });
  await sim.loadBody({ name: 'part', model, position: [0, 2, 0.05], friction: undefined });
  await sim.loadBody({ name: 'rough', model, position: [0, 4, 0.05], friction: 1 });
  await sim.saveCell(join(folder, 'cell.json'));
  for (const each of [sim, await Simulation.load(join(folder, 'cell.json'), QUIET)]) {
    each.step(100);
    const speeds = ['a', 'part', 'rough'].map((name) => each.getBodyVelocity(name).linear[0]);
    expect(speeds).toEqual([4 - 0.25 * 10, 4 - 0.25 * 10, 0].map((speed) => expect.closeTo(speed, 2)));
  }
  await expectReplays(sim, 50);
});

it.each([
  ['', '', {}, 0.2],
  ['', 'concave="yes"', {}, 0.02],
  ['concave="yes"', '', {}, 0.02],
  ['concave="yes"', 'concave="no"', {}, 0.2],
  ['', 'concave="yes"', { collision: 'hull' }, 0.2],
])(
  'rests a ball in a channel with <link %s> and <collision %s>, given %o, at %f m',
  async (ofLink, ofShape, options, height) => {
    const channel =
      boxObj([0.4, 0.4, 0.02], [-0.2, -0.2, 0]) +
      [-0.2, 0.18].map((x) => boxObj([0.02, 0.4, 0.2], [x, -0.2, 0])).join('');
    const mesh = (y, mark) =>
      `<collision ${mark}><origin xyz="0 ${y} 0"/><geometry><mesh filename="u.obj"/></geometry></collision>`;
    const body = `<link name="a" ${ofLink}>${mesh(0, ofShape)}${mesh(1, 'concave="no"')}</link>`;
    const sim = await Simulation.create({ ...QUIET, model: await loadBody(body, { 'u.obj': channel }), ...options });
    for (const y of [0, 1])
      sim.addBody({ name: `ball ${y}`, shape: { type: 'sphere', radius: 0.03 }, mass: 0.1, position: [0, y, 0.25] });
    sim.step(50);
    expect([0, 1].map((y) => sim.getBodyPose(`ball ${y}`).position[2] - 0.03)).toEqual(
      [height, 0.2].map((z) => expect.closeTo(z, 3)),
    );
  },
);

it('holds a disc that is gripped 13 mm off its centre, which turns without the spinning friction of the pads', async () => {
  const turnWith = async (surface) => {
    const sim = await Simulation.create({
      ...QUIET,
      tools: [{ model: 'gripper' }],
      initialPositions: [0, 0, -1, 0, 1, 0, 0.04],
      gravity: [0, 0, 0],
    });
    for (const finger of ['left_finger', 'right_finger']) sim.setSurface(finger, surface);
    const [x, y, z] = sim.getEndEffectorPosition();
    sim.addBody({
      name: 'disc',
      shape: { type: 'cylinder', radius: 0.03, length: 0.008 },
      mass: 0.3,
      position: [x + 0.013, y, z],
    });
    sim.setJointPositions({ finger: 0 });
    sim.step(50);
    sim.setGravity(-9.81);
    sim.step(200);
    return (Math.asin(Math.abs(sim.getBodyPose('disc').quaternion[1])) * 360) / Math.PI;
  };
  expect(await turnWith({})).toBeLessThan(0.01);
  expect(await turnWith({ spinningFriction: 0 })).toBeGreaterThan(20);
});

import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Simulation } from '../../src/node/library.ts';
import { loadFiles, near } from '../model/support.ts';
import { folderWith } from '../support/files.ts';
import { motionError, openText, simulate } from '../support/oracle.ts';

const link = (name, joint = '', inside = '', place = '') =>
  `<body name="${name}" ${place}><joint name="${name}" axis="0 1 0" ${joint}/><geom type="capsule" size=".01" fromto="0 0 0 .2 0 0" mass=".3"/>${inside}</body>`;
const model = (bodies, rest = '') =>
  `<mujoco><compiler angle="radian"/><option integrator="implicitfast"/><worldbody>${bodies}</worldbody>${rest}</mujoco>`;
const twoLinks = (rest, joint = 'damping=".1"') =>
  model(link('a', joint, link('b', joint, '', 'pos=".2 0 0"'), 'pos="0 0 1"'), rest);
const SERVOS = `<actuator><position name="A" joint="a" kp="200" kv="5" forcerange="-3 4"/><position name="B" joint="b" kp="200" kv="5" ctrlrange="-1 1" timeconst=".05"/></actuator>
  <keyframe><key name="home" qpos=".1 .2" ctrl=".1 .2" act=".2"/><key name="up" qpos="-1 0" ctrl="-1 0"/></keyframe>`;
/** A parallelogram, of which one joint is driven. */
const LINKAGE = model(
  link('crank', 'damping=".05"', link('rod', '', '', 'pos=".2 0 0" euler="0 -1.5707963267948966 0"')) +
    link('rocker', '', '', 'pos="0 0 .2"'),
  `<default><geom contype="0"/></default><equality><connect body1="rocker" body2="rod" anchor=".2 0 0" solref=".004 1"/></equality>
  <actuator><position name="motor" joint="crank" kp="30" kv="1"/></actuator>`,
);

describe('actuators', () => {
  it('start from a keyframe, give way to drives joint by joint, and come back', async () => {
    const sim = await simulate(twoLinks(SERVOS));
    expect([sim.actuatorNames, sim.getControls(), sim.getJointPositions()]).toEqual([
      ['A', 'B'],
      [0.1, 0.2],
      [0.1, 0.2],
    ]);
    expect(sim.settings).toMatchObject({ timeStep: 0.002, ground: false, enableSelfCollision: true });
    expect(sim.robot.torqueLimits[0]).toEqual([-3, 4]);
    sim.setJointPositions({ a: 0.5 });
    sim.setControls({ B: 7 });
    sim.step(1000);
    expect(sim.getDriveModes()).toEqual(['position', 'actuator']);
    expect(sim.getJointPositions()).toEqual([expect.closeTo(0.5, 9), expect.closeTo(1, 2)]);
    expect(sim.getJointTorques()).toEqual(near(sim.dynamics.gravityTorques(sim.getJointPositions()), 4));
    expect(sim.warnings.map(({ code }) => code)).toEqual(['CONTROL_CLAMPED']);
    sim.resetToKeyframe('up');
    expect([sim.getJointPositions(), sim.getControls(), sim.getDriveModes()]).toEqual([
      [-1, 0],
      [-1, 0],
      ['actuator', 'actuator'],
    ]);
    sim.reset();
    expect(sim.stateHash()).toBe((await simulate(twoLinks(SERVOS))).stateHash());
  });

  it('leave a home that the caller gives to the drives, and their joints to a controller', async () => {
    const sim = await simulate(twoLinks(SERVOS), { initialPositions: [1, 1] });
    sim.step(100);
    expect(sim.getJointPositions()).toEqual(near([1, 1]));
    expect((await simulate(twoLinks(SERVOS), { keyframe: 'up' })).homePositions).toEqual([-1, 0]);
    sim.setControls([0, 0]);
    sim.controllers.attach({ type: 'computedTorque' });
    expect(sim.getDriveModes()).toEqual(['position', 'position']);
    expect(() => sim.setControls([0, 0])).toThrow(/controller/);
  });

  it('refuse bad controls and keyframes, and change nothing', async () => {
    const sim = await simulate(twoLinks(SERVOS));
    const before = sim.stateHash();
    for (const values of [[1], [1, Number.NaN], { C: 1 }, { A: '1' }, {}, null])
      expect(() => sim.setControls(values)).toThrow();
    expect(() => sim.resetToKeyframe('down')).toThrow(/home, up/);
    expect(sim.stateHash()).toBe(before);
    await expect(simulate(twoLinks(SERVOS), { keyframe: 'down' })).rejects.toThrow(/home, up/);
    await expect(Simulation.create().then((plain) => plain.setControls([]))).rejects.toMatchObject({
      code: 'NO_ACTUATORS',
    });
  });

  it.each([0.002, 0.01])(
    'settle without chatter at a step of %f s, however stiff and however clamped',
    async (timeStep) => {
      for (const gains of ['kp="1e6"', 'kp="1e6" kv="1e5"', 'kp="1500" kv="150" forcerange="-5 5"']) {
        const sim = await simulate(
          twoLinks(`<actuator><position joint="a" ${gains}/><position joint="b" ${gains}/></actuator>`),
          { timeStep },
        );
        sim.setControls([0.1, -0.1]);
        sim.step(2 / timeStep);
        expect([sim.getJointPositions(), sim.getJointVelocities()], gains).toEqual([
          near([0.1, -0.1], 2),
          near([0, 0], 4),
        ]);
      }
    },
  );
});

const MOTOR = '<actuator><position joint="a" kp="20" kv="1"/></actuator>';
const STIFF = 'solref=".004 1" solimp=".999 .999 .001"';
const STIFF_STOP = 'solreflimit=".004 1" solimplimit=".999 .999 .001"';
const TENDON = (attributes) =>
  `<tendon><fixed name="t" ${attributes}><joint joint="a" coef="1"/><joint joint="b" coef="2"/></fixed></tendon>`;

it.each([
  [
    'a stop and friction loss on a joint with no drive',
    twoLinks(MOTOR, `damping=".1" frictionloss=".05" range="-.6 .6" ${STIFF_STOP}`),
  ],
  [
    'a mimic with references',
    twoLinks(
      `${MOTOR}<equality><joint joint1="a" joint2="b" polycoef=".1 -2 0 0 0" ${STIFF}/></equality>`,
      'ref=".3"',
    ).replace('</mujoco>', '<keyframe><key qpos=".4 .3"/></keyframe></mujoco>'),
  ],
  [
    'a curved joint equality',
    twoLinks(`${MOTOR}<equality><joint joint1="b" joint2="a" polycoef="0 .5 1 0 0" ${STIFF}/></equality>`),
  ],
  ['a locked joint', twoLinks(`${MOTOR}<equality><joint joint1="b" ${STIFF}/></equality>`)],
  ["a tendon's stops", twoLinks(MOTOR + TENDON(`range="-.5 .5" ${STIFF_STOP}`))],
  ["a tendon's friction loss", twoLinks(MOTOR + TENDON('frictionloss=".3"'))],
  [
    "a ball's stop",
    model(
      link(
        'a',
        'damping=".1"',
        link('b', `type="ball" range="0 .4" damping=".1" ${STIFF_STOP}`, '', 'pos=".2 0 0" euler="0 0 1"'),
      ),
      MOTOR,
    ),
  ],
  ['a springdamper', twoLinks(MOTOR, 'springdamper=".1 .7"')],
  ['a closed loop', LINKAGE],
])('moves as MuJoCo does with %s', async (_, text) => {
  expect(motionError(await openText(text), (time) => [0.5 * Math.sin(2 * time)])).toBeLessThan(2e-3);
});

describe('closed loops', () => {
  it('stay closed in kinematics and after a teleport, on a tool too', async () => {
    const tool = await loadFiles({ 'tool.xml': LINKAGE });
    for (const options of [{ model: tool }, { tools: [{ model: tool, prefix: 't_' }] }]) {
      const sim = await Simulation.create({ ...options, ground: false, logLevel: 'silent' });
      const prefix = options.tools ? 't_' : '';
      expect([sim.jointNames.at(-1), sim.actuatorNames]).toEqual([`${prefix}crank`, [`${prefix}motor`]]);
      const q = sim.getJointPositions().with(-1, 1.1);
      const foretold = sim.robot.forwardKinematics(q, `${prefix}rocker`);
      sim.resetJointState(q);
      expect(sim.getJointState(`${prefix}rocker`).position).toBeCloseTo(1.1, 8);
      sim.step(50);
      expect(sim.getLinkPose(`${prefix}rocker`).quaternion).toEqual(near(foretold.quaternion, 4));
    }
  });

  it('let a mocap body carry what is welded to it', async () => {
    const bodies =
      '<body name="hand" mocap="true" pos="0 0 1"/><body name="box" pos=".1 0 1"><freejoint/><geom size=".02"/></body>';
    const sim = await simulate(model(bodies, '<equality><weld body1="hand" body2="box"/></equality>'));
    sim.resetBodyState('hand', { position: [0, 0.05, 1.05] });
    sim.step(600);
    expect(sim.getBodyPose('box').position).toEqual(near([0.1, 0.05, 1.05], 4));
  });
});

describe('a robot on a free joint', () => {
  const FREE = model(
    `<body name="palm" pos="0 0 1" euler=".1 .2 .3"><freejoint/><geom size=".05"/>${link('a')}</body>`,
    `${MOTOR}<keyframe><key qpos="1 2 3 1 0 1 0 .2" qvel="1 0 0 0 0 2 0" ctrl=".2"/></keyframe>`,
  );

  it('stays on the flange as a tool', async () => {
    const tools = [{ model: await loadFiles({ 'tool.xml': FREE }), prefix: 't_' }];
    const sim = await Simulation.create({ tools, logLevel: 'silent' });
    sim.step(50);
    expect(sim.getLinkPose('t_palm').position).toEqual(near(sim.getLinkPose('t_tool_root').position));
    expect(sim.warnings.map(({ message }) => message)).toContainEqual(expect.stringMatching(/free joint of "palm"/));
  });

  it('is saved in a cell where it has got to', async () => {
    const folder = folderWith({ 'm.xml': FREE });
    const sim = await Simulation.create({ model: join(folder, 'm.xml'), logLevel: 'silent' });
    sim.step(100);
    await sim.saveCell(join(folder, 'cell.json'));
    const again = await Simulation.load(join(folder, 'cell.json'), { logLevel: 'silent' });
    const { position, quaternion } = sim.getLinkPose('a');
    expect(again.getLinkPose('a')).toEqual({ position: near(position), quaternion: near(quaternion) });
  });
});

describe('a scene', () => {
  const block = (attributes = '', height = 0.05) =>
    `<body name="block" pos="0 0 ${height}"><freejoint/><geom name="g" type="box" size=".1 .1 .05" ${attributes}/></body>`;
  const floor = (attributes = '') => `<geom name="floor" type="plane" size="0 0 1" ${attributes}/>`;

  it.each([
    ['the larger friction', 'friction=".2"', 'friction=".4"', '', 0.4],
    ["the floor's, which has priority", 'friction=".2" priority="1"', 'friction=".4"', '', 0.2],
    ["the block's, which has priority", 'friction=".4"', 'friction=".1" priority="2"', '', 0.1],
    ['none, with condim 1', 'condim="1"', 'condim="1"', '', 0],
    [
      "a pair's, whatever the filters say",
      'contype="0" conaffinity="0"',
      '',
      '<pair geom1="floor" geom2="g" friction=".3 .3"/>',
      0.3,
    ],
  ])('rubs with %s', async (_, ofFloor, ofBlock, pair, friction) => {
    const sim = await simulate(model(floor(ofFloor) + block(ofBlock), `<contact>${pair}</contact>`), {
      gravity: [5, 0, -10],
    });
    sim.step(100);
    expect(sim.getBodyVelocity('block').linear).toEqual(near([0.2 * (5 - 10 * friction), 0, 0], 2));
  });

  it.each([
    [true, floor('pos="0 0 -.1"') + block(), '', -0.05],
    [true, `<geom type="box" size="1 1 .1"/>${block('', 0.2)}`, '', 0.15],
    [true, floor('contype="2" conaffinity="0"') + block('conaffinity="3"'), '', 0.05],
    [false, floor('contype="2" conaffinity="2"') + block(), '', 0],
    [false, floor() + block(), '<contact><exclude body1="world" body2="block"/></contact>', 0],
  ])('holds a block up: %s', async (isHeld, bodies, rest, height) => {
    const sim = await simulate(model(bodies, rest));
    sim.step(250);
    const z = sim.getBodyPose('block').position[2];
    if (isHeld) expect(z).toBeCloseTo(height, 4);
    else expect(z).toBeLessThan(-1);
  });

  it('comes with an added robot, about its base', async () => {
    const sim = await Simulation.create({ logLevel: 'silent' });
    await sim.addRobot({
      name: 'r',
      model: await loadFiles({ 'm.xml': model(floor() + link('a', '', '', 'pos="0 0 1"') + block()) }),
      basePosition: [2, 0, 0],
    });
    expect([sim.bodyNames, sim.getBodyPose('r/block').position, sim.settings.timeStep]).toEqual([
      ['r/block'],
      [2, 0, 0.05],
      0.01,
    ]);
  });

  it.each(['json', 'zip'])('is saved in a cell as it stands, once, as %s', async (kind) => {
    const text = LINKAGE.replace(
      '<worldbody>',
      `<worldbody>${floor('contype="1" pos="0 0 -.5"')}${block('friction=".3"', -0.4)}`,
    );
    const folder = folderWith({ 'm.xml': text });
    const sim = await Simulation.create({ model: join(folder, 'm.xml'), logLevel: 'silent' });
    sim.setControls([0.4]);
    sim.step(300);
    await sim.saveCell(join(folder, `cell.${kind}`));
    const again = await Simulation.load(join(folder, `cell.${kind}`), { logLevel: 'silent' });
    again.step(50);
    expect([again.bodyNames, again.constraintNames]).toEqual([['floor', 'block'], ['rocker_connect']]);
    for (const name of ['block', 'rod'])
      expect(again.getBodyPose(name).position).toEqual(near(sim.getBodyPose(name).position, 4));
    expect(again.context.world.props[1].spec).toMatchObject({ friction: 0.3, mass: expect.closeTo(4) });
  });

  it('records, verifies, restores and branches', async () => {
    const text = LINKAGE.replace(
      '<worldbody>',
      `<worldbody>${floor('contype="1" pos="0 0 -.5"')}${block('', -0.4)}`,
    ).replace('</mujoco>', '<keyframe><key name="k" ctrl=".2"/></keyframe></mujoco>');
    const sim = await simulate(text, { record: true });
    sim.setControls([0.4]);
    sim.step(60);
    const [snapshot, midway] = [sim.snapshot(), sim.stateHash()];
    const goOn = (run) => {
      run.step(20);
      run.setJointPositions([0.1]);
      run.step(20);
      run.resetToKeyframe('k');
      run.setControls({ motor: -0.2 });
      run.step(20);
      return run.stateHash();
    };
    const end = goOn(sim);
    expect(await sim.recording.verify()).toMatchObject({ verified: true });
    const [branch, other] = [await sim.recording.branch(60), await simulate(text)];
    other.restore(snapshot);
    expect([branch.stateHash(), goOn(branch), goOn(other)]).toEqual([midway, end, end]);
  });
});

it("sees through the file's cameras, which move with their bodies", async () => {
  const camera = '<camera name="eye" pos=".1 0 -.05" fovy="40" resolution="9 7"/>';
  const sim = await simulate(model(`<geom type="plane" size="0 0 1"/>${link('a', '', camera, 'pos="0 0 1"')}`));
  expect(sim.sensorNames).toEqual(['eye']);
  for (const angle of [0, 0.4, -0.7]) {
    sim.resetJointState([angle]);
    const { width, height, depth } = sim.capture('eye');
    const above = 1 - 0.1 * Math.sin(angle) - 0.05 * Math.cos(angle);
    expect([width, height, depth[3 * 9 + 4]]).toEqual([9, 7, expect.closeTo(above / Math.cos(angle), 4)]);
  }
});

it("keeps a replaced camera of the file's in a saved cell, and warns of a removed one", async () => {
  const cameras = ['kept', 'changed', 'removed'].map((name) => `<camera name="${name}" resolution="9 7"/>`);
  const folder = folderWith({ 'arm.xml': model(link('a', '', cameras.join(''), 'pos="0 0 1"')) });
  const sim = await Simulation.create({ model: join(folder, 'arm.xml'), logLevel: 'silent' });
  for (const name of ['changed', 'removed']) sim.removeSensor(name);
  sim.addCamera({ name: 'changed', link: 'a', width: 4, height: 3 });
  await sim.saveCell(join(folder, 'cell.json'));
  expect(sim.warnings).toEqual([{ code: 'CAMERA_RETURNS', message: expect.stringContaining('"removed"') }]);
  const loaded = await Simulation.load(join(folder, 'cell.json'));
  expect(['kept', 'changed'].map((name) => loaded.capture(name).width)).toEqual([9, 4]);
});

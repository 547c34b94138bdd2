import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { Random } from '../../src/math/random.ts';
import { loadBundle, loadRobot, sourceFromFiles } from '../../src/model/load-robot.ts';
import { codesOf, filesOf, loadFiles, MUTATIONS, near, refusalOf } from '../model/support.ts';
import { openText, poseErrors, simulate } from '../support/oracle.ts';
import { randomModel } from './random-model.ts';

const ARM = '<body name="arm"><joint name="j"/><geom size=".1" pos=".3 0 0"/></body>';
/** `inside` starts on line 2, and `after` on line 4. */
const model = (inside = ARM, after = '') => `<mujoco><worldbody>\n${inside}\n</worldbody>\n${after}</mujoco>`;
const load = (text, files = {}) => loadFiles({ 'm.xml': text, ...files });
const TETRAHEDRON = 'mtllib lost.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n';

describe('files', () => {
  const files = {
    'kit/scene.xml':
      '<mujoco model="s"><include file="parts/arm.xml"/><worldbody><geom type="plane" size="0 0 1"/></worldbody></mujoco>',
    'kit/parts/arm.xml': model(
      '<body name="arm"><joint name="j"/><geom type="mesh" mesh="t" material="red"/></body>',
      '<compiler meshdir="assets"/><asset><mesh file="t.obj" scale=".1 .1 .1"/><material name="red" rgba="1 0 0 1"/></asset>',
    ),
    'kit/assets/t.obj': TETRAHEDRON,
    'kit/package.xml': '<package/>',
  };

  it('finds the scene in a folder or a zip, and reads the same model from its bundle', async () => {
    const zip = zipSync(Object.fromEntries(filesOf(files)));
    for (const given of [files, { 'kit.zip': zip }]) {
      const loaded = await loadRobot(sourceFromFiles(filesOf(given)));
      expect([loaded.name, loaded.warnings, loaded.places[1].line]).toEqual(['s', [], 2]);
      expect(loaded.links[1].inertial.mass).toBeCloseTo(1 / 6, 6);
      expect(loaded.links[1].visuals[0].material.color).toEqual([1, 0, 0, 1]);
      expect(await loadBundle(loaded.bundle)).toEqual(loaded);
    }
  });

  it('asks which model is meant where there are several', async () => {
    const error = await refusalOf(loadRobot(sourceFromFiles(filesOf({ 'a.xml': model(), 'b.xml': model() }))));
    expect(error.question.candidates).toEqual(['a.xml', 'b.xml']);
  });

  it('refuses includes that go round, that are lost, or that nest past the limit', async () => {
    const including = (name) => `<mujoco>\n<include file="${name}"/></mujoco>`;
    expect((await refusalOf(load(including('a.xml'), { 'a.xml': including('m.xml') }))).message).toMatch(
      /^a.xml:2: m.xml is already/,
    );
    expect((await refusalOf(load(including('a.xml')))).message).toMatch(
      /^m.xml:2: the included file "a.xml" was not found/,
    );
    const chain = Object.fromEntries(Array.from({ length: 300 }, (_, i) => [`${i}.xml`, including(`${i + 1}.xml`)]));
    expect((await refusalOf(load(including('0.xml'), chain))).code).toBe('LIMIT_EXCEEDED');
  });
});

it.each([
  ['INVALID_MJCF', 2, /pos="1 x 0"/, model('<body pos="1 x 0"/>')],
  ['INVALID_MJCF', 2, /no default class "big"/, model('<geom class="big"/>')],
  ['INVALID_MJCF', 2, /several orientations/, model('<body quat="1 0 0 0" euler="0 0 1"/>')],
  ['INVALID_MJCF', 2, /no mass/, model('<body><joint/></body>')],
  ['INVALID_MJCF', 2, /needs a size/, model('<geom type="box" size="1"/>')],
  ['INVALID_MJCF', 2, /lower number to a higher/, model(ARM.replace('name="j"', 'limited="true" range="2 1"'))],
  ['INVALID_MJCF', 4, /no joint "k".*j/, model(ARM, '<actuator><motor joint="k"/></actuator>')],
  ['INVALID_MJCF', 4, /qpos has 2 numbers/, model(ARM, '<keyframe><key qpos="1 2"/></keyframe>')],
  ['DUPLICATE_NAME', 2, /already a body "arm"/, model(ARM + ARM)],
  ['UNSUPPORTED_MJCF', 2, /replicate/, model(`<replicate count="2">${ARM}</replicate>`)],
  ['UNSUPPORTED_MJCF', 4, /<muscle>/, model(ARM, '<actuator><muscle joint="j"/></actuator>')],
  ['UNSUPPORTED_MJCF', 4, /on a site/, model(ARM, '<actuator><motor site="s"/></actuator>')],
  [
    'UNSUPPORTED_MJCF',
    4,
    /spatial tendon "t"/,
    model(ARM, '<tendon><spatial name="t"/></tendon><actuator><motor tendon="t"/></actuator>'),
  ],
])('refuses with %s at line %i: %s', async (code, line, pattern, text) => {
  const error = await refusalOf(load(text));
  expect([error.code, error.message.split(': ')[0]]).toEqual([code, `m.xml:${line}`]);
  expect(error.message).toMatch(pattern);
});

it.each([
  [/Spatial tendons/, '<tendon><spatial/></tendon>'],
  [/Flexes/, '<deformable><flex/></deformable>'],
  [/Height fields/, '<worldbody><geom type="hfield" hfield="h"/></worldbody>'],
  [/Plugins/, '<extension><plugin plugin="p"/></extension>'],
  [/Soft contact/, '<default><geom solref=".01 1" solimp="1 1 1"/></default>'],
  [/sensors/, '<sensor><jointpos joint="j"/></sensor>'],
  [/fluid/, '<option viscosity=".1"/>'],
  [/merges them/, '<compiler fusestatic="true"/>'],
  [/Hulls are not cut/, '<default><mesh maxhullvert="64"/></default>'],
  [/limits nothing/, '<default><joint range="2 1"/></default>'],
  [/not active/, '<equality><weld body1="arm" active="false"/></equality>'],
  [/dampng of <joint> is unknown/, '<default><joint dampng="1"/></default>'],
])('warns once of %s', async (pattern, text) => {
  const { warnings } = await load(model(ARM, `${text}\n${text}`));
  expect(warnings).toEqual([
    expect.objectContaining({ code: 'MJCF_NOT_MODELLED', line: 4, message: expect.stringMatching(pattern) }),
  ]);
});

/** An L, whose two flat faces start at a corner that does not see all of them. */
const NOTCHED = `${[0, 1].map((z) => ['0 0', '2 0', '2 1', '1 1', '1 2', '0 2'].map((xy) => `v ${xy} ${z}\n`).join('')).join('')}
f 2 1 6 5 4 3\nf 9 10 11 12 7 8\n${[1, 2, 3, 4, 5, 6].map((i) => `f ${i} ${(i % 6) + 1} ${(i % 6) + 7} ${i + 6}\n`).join('')}`;
const BOX = 'v 0 0 0\nv 1 0 0\nv 1 1 .3\nv 0 1 0\nv 0 0 1\nv 1 0 1\nv 1 1 1.5\nv 0 1 1\n';

it.each([
  ['bent.obj', `${BOX}f 1 4 3 2\nf 5 6 7 8\nf 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\n`, []],
  ['notched.obj', NOTCHED, []],
  ['two.obj', `${TETRAHEDRON}o second\nv 2 2 2\nf 2 3 5\nf 3 4 5\nf 4 2 5\n`, ['MJCF_NOT_MODELLED']],
])('weighs %s as MuJoCo does', async (file, text, codes) => {
  const body = '<body name="arm"><joint name="j"/><geom type="mesh" mesh="m"/></body>';
  const { sim, peer } = await openText(
    model(body, `<asset><mesh name="m" file="${file}"/></asset>`),
    {},
    { [file]: text },
  );
  expect([sim.model.links[1].inertial.mass, codesOf(sim)]).toEqual([expect.closeTo(peer.model.body_mass[1], 3), codes]);
});

it('weighs a flat mesh as a shell where its geom asks for that', async () => {
  const body = '<body><geom type="mesh" mesh="m" shellinertia="true" density="3" contype="0" conaffinity="0"/></body>';
  const { links } = await load(model(body, '<asset><mesh name="m" vertex="0 0 0 2 0 0 0 2 0" face="0 1 2"/></asset>'));
  expect(links[1].inertial.mass).toBeCloseTo(6, 9);
});

it("looks for an included file's meshes beside the main file, and then beside that one", async () => {
  const arm = (size) =>
    model(ARM.replace('size=".1"', 'type="mesh" mesh="t"'), `<asset><mesh name="t" file="${size}.obj"/></asset>`);
  const meshes = {
    'both.obj': TETRAHEDRON,
    'sub/both.obj': TETRAHEDRON.replace('v 1', 'v 2'),
    'sub/own.obj': TETRAHEDRON,
  };
  for (const name of ['both', 'own']) {
    const loaded = await load('<mujoco><include file="sub/arm.xml"/></mujoco>', {
      ...meshes,
      'sub/arm.xml': arm(name),
    });
    expect([loaded.links[1].inertial.mass, loaded.warnings]).toEqual([expect.closeTo(1000 / 6, 6), []]);
    expect(await loadBundle(loaded.bundle)).toEqual(loaded);
  }
});

it('takes an endless range for none', async () => {
  const { links, machinery } = await load(
    model(
      ARM.replace('name="j"', 'name="j" range="-inf inf"'),
      '<actuator><motor joint="j" forcerange="-1e50 1e50"/></actuator>',
    ),
  );
  expect([links[1].joint.type, machinery.actuators[0].forceRange]).toEqual(['continuous', [-Infinity, Infinity]]);
});

it.each([
  ['hand', ''],
  ['attachment_site', '<site name="attachment_site"/>'],
  ['end_effector', '<site name="end_effector"/><site name="attachment_site"/>'],
])('takes %s for the end effector, and no finger', async (name, sites) => {
  const finger = '<body><joint type="slide"/><geom size=".01"/></body>';
  const sim = await simulate(
    model(
      ARM.replace('</body>', `<body name="hand"><joint/><geom size=".1"/>${sites}${finger}${finger}</body></body>`),
    ),
  );
  expect(sim.endEffector).toBe(name);
});

it('gives a site another name where a body has its own', async () => {
  const loaded = await load(model(ARM.replace('<geom', '<site name="arm"/><geom')));
  expect([codesOf(loaded), loaded.links.at(-1).name]).toEqual([['SITE_RENAMED'], 'arm_site']);
});

it('reads a camera in the optical frame', async () => {
  const { machinery } = await load(
    model(ARM.replace('<geom', '<camera name="eye" pos="0 0 1" fovy="60" resolution="32 24"/><geom')),
  );
  const pose = { position: [0, 0, 1], quaternion: near([1, 0, 0, 0]) };
  expect(machinery.cameras).toEqual([
    { name: 'eye', link: 'arm', pose, fov: expect.closeTo(Math.PI / 3), width: 32, height: 24 },
  ]);
});

it.each(['focal=".004 .004" principal=".0002 -.0003"', 'focalpixel="200 133.333333" principalpixel="10 -10"'])(
  'reads the intrinsics of a camera with %s',
  async (optics) => {
    const camera = `<camera resolution="200 100" sensorsize=".004 .003" ${optics}/>`;
    const { machinery } = await load(model(ARM.replace('<geom', `${camera}<geom`)));
    const { fx, fy, cx, cy } = machinery.cameras[0].intrinsics;
    expect([fx, fy, cx, cy]).toEqual([200, 400 / 3, 89.5, 59.5].map((pixels) => expect.closeTo(pixels, 4)));
  },
);

it('starts free, ball and mocap bodies where the keyframe has them', async () => {
  const pair = await openText(
    model(
      `<body name="base" pos="0 1 1" euler="10 20 30"><freejoint/><geom size=".1"/>
        <body name="head" pos=".3 0 0"><joint type="ball" pos=".1 0 0"/><joint name="s" type="slide" ref=".2"/><geom size=".05"/></body></body>
      <body name="cube"><freejoint/><geom size=".1"/></body><body name="mark" mocap="true"/>`,
      '<keyframe><key qpos="1 2 3 1 2 3 4  4 3 2 1  .1  5 5 5 0 1 1 0" mpos="-1 0 0" mquat="1 0 0 1"/></keyframe>',
    ),
  );
  expect(pair.sim.bodyNames).toEqual(['cube', 'mark']);
  expect(Math.max(...Object.values(poseErrors(pair)))).toBeLessThan(1e-12);
});

it("loads a file's one loose body as a part, with its mass and friction", async () => {
  const sim = await simulate(model());
  const part = await load(
    model('<body pos="0 0 5"><freejoint/><geom type="box" size=".1 .1 .1" mass="2" friction=".3"/></body>'),
  );
  await sim.loadBody({ name: 'box', model: part, position: [1, 0, 0] });
  expect(sim.context.world.props[0].spec).toMatchObject({ mass: 2, friction: 0.3 });
  expect(sim.castRay([1, 0, 1], [0, 0, -1]).distance).toBeCloseTo(0.9);
  expect((await refusalOf(sim.loadBody({ name: 'arm2', model: sim.model, position: [0, 0, 0] }))).code).toBe(
    'PART_HAS_JOINTS',
  );
});

it('loads and steps a mangled model, or refuses it by file and line', async () => {
  const random = new Random(5);
  const pick = (choices) => choices[Math.floor(random.next() * choices.length)];
  const VALUES = [
    '',
    '0',
    '-1',
    '0 0 0',
    '0 0 0 0',
    '1e40',
    'nan',
    '__proto__',
    'j1',
    'b0',
    'true',
    'free',
    'ball',
    'plane',
    '1 2 3 4 5 6 7',
  ];
  let refused = 0;
  for (let round = 0; round < MUTATIONS / 5; round++) {
    const text = randomModel(random, { actuated: true, meshes: round % 4 === 0 });
    const { index, 0: old } = pick([...text.matchAll(/"[^"]*"/g)]);
    const mangled = `${text.slice(0, index)}"${pick(VALUES)}"${text.slice(index + old.length)}`;
    const fault = await simulate(mangled).then(
      (sim) => sim.step(2),
      (error) => error,
    );
    if (!fault) continue;
    refused++;
    expect(fault.message, mangled.slice(Math.max(0, index - 40), index + 40)).toMatch(/^m\.xml:\d+: /);
  }
  expect(refused).toBeGreaterThan(10);
});

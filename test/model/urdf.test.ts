import { describe, expect, it } from 'vitest';

import { binaryStl } from './sample-meshes.ts';
import {
  codesOf,
  inertial,
  joint,
  LIMIT,
  link,
  loadBody,
  loadFiles,
  near,
  pendulum,
  refusalOf,
  robot,
  shape,
} from './support.ts';

const loadPendulum = (parts, files = {}) => loadBody(pendulum(parts), files);
const diagonalOf = ({ tensor }) => [tensor[0], tensor[4], tensor[8]];

describe('the tree', () => {
  it('orders links depth first, siblings as their joints stand in the file', async () => {
    const joints = [joint('tip', 'b', 'c'), joint('second', 'root', 'b'), joint('third', 'root', 'a')];
    const model = await loadBody([...joints, ...['a', 'b', 'c', 'root'].map((name) => link(name))].join(''));
    expect(model.links.map(({ name, parent }) => [name, parent])).toEqual([
      ['root', -1],
      ['b', 0],
      ['c', 1],
      ['a', 0],
    ]);
    expect(model.jointNames).toEqual(['second', 'tip', 'third']);
  });

  it('adds a world link that a joint names but the file leaves out', async () => {
    const model = await loadBody(link('a') + joint('j', 'world', 'a'));
    expect([model.links[0].name, codesOf(model)]).toEqual(['world', ['WORLD_LINK_ADDED']]);
  });

  it.each([
    ['UNKNOWN_LINK', link('a') + joint('j', 'a', 'b'), /"b".*Use one of: a/],
    ['KINEMATIC_CYCLE', link('a') + link('b') + joint('j', 'a', 'b') + joint('k', 'b', 'a'), /cycle.*a, b/],
    ['KINEMATIC_CYCLE', pendulum() + joint('k', 'base', 'arm'), /both "j" and "k"/],
    ['SEVERAL_ROOTS', link('a') + link('b'), /a, b/],
    ['DUPLICATE_NAME', `${link('a')}\n${link('a')}`, /r.urdf:3: .*r.urdf:2/],
    ['NO_LINKS', '', /no <link>/],
    ['UNSUPPORTED_JOINT', pendulum({ type: 'ball' }), /r.urdf:4: joint "j" has the type "ball"/],
    ['INVALID_URDF', pendulum({ hinge: '<axis xyz="0 0 0"/>' }), /zero length/],
    ['INVALID_NUMBER', pendulum({ hinge: '<origin xyz="0,1 0 0"/>' }), /r.urdf:4: .*no commas/],
    ['INVALID_NUMBER', pendulum({ hinge: '<origin xyz="0 nan 0"/>' }), /3 numbers/],
    ['MALFORMED_XML', '<link name="a">', /r.urdf:3: /],
  ])('refuses with %s', async (code, body, message) => {
    expect(await refusalOf(loadBody(body))).toMatchObject({ code, message: expect.stringMatching(message) });
  });

  it.each(['', '\ufeff\r\n'])('says that a file is empty: %j', async (text) => {
    const message = expect.stringContaining('r.urdf: the file is empty');
    expect(await refusalOf(loadFiles({ 'r.urdf': text }))).toMatchObject({ code: 'MALFORMED_XML', message });
  });

  it.each([
    ['NOT_URDF', '<sdf/>'],
    ['MALFORMED_XML', '<!DOCTYPE robot [<!ENTITY a SYSTEM "other.txt">]><robot><link name="a">&a;</link></robot>'],
    ['LFS_POINTER', 'version https://git-lfs.github.com/spec/v1\n'],
  ])('refuses another kind of file with %s', async (code, text) => {
    expect((await refusalOf(loadFiles({ 'r.urdf': text, 'other.txt': 'x' }))).code).toBe(code);
  });
});

describe('joints', () => {
  it('reads origin, axis, limits and losses', async () => {
    const hinge = `<origin xyz="1 2 3E-1" rpy="0 0 ${Math.PI}"/><axis xyz="0 3 4"/><dynamics damping=".5" friction="2"/>`;
    const model = await loadPendulum({ hinge: hinge + LIMIT });
    expect(model.links[1].joint).toEqual({
      ...{ name: 'j', type: 'revolute', axis: [0, 0.6, 0.8], lower: -1, upper: 1, effort: 5, velocity: 2 },
      ...{ damping: 0.5, friction: 2, origin: { position: [1, 2, 0.3], quaternion: near([0, 0, 1, 0], 14) } },
    });
    expect(model.warnings).toEqual([]);
  });

  it('reads a quaternion in place of angles', async () => {
    const { links } = await loadPendulum({ hinge: '<origin quat_xyzw="0 3 0 4"/>' });
    expect(links[1].joint.origin.quaternion).toEqual([0, 0.6, 0, 0.8]);
  });

  it.each([
    ['continuous', ['j']],
    ['planar', []],
    ['floating', []],
    ['fixed', []],
  ])('needs no limit on a %s joint', async (type, jointNames) => {
    const model = await loadPendulum({ type, hinge: '' });
    expect(model).toMatchObject({ jointNames, warnings: [], links: [{}, { joint: { type, upper: Infinity } }] });
  });

  it.each([
    ['NO_JOINT_LIMIT', '', { lower: -Infinity, effort: Infinity, velocity: Infinity }],
    ['NO_EFFORT_LIMIT', LIMIT.replace('"5"', '"0"'), { effort: Infinity, velocity: 2 }],
    ['NO_VELOCITY_LIMIT', LIMIT.replace('"2"', '"0"'), { effort: 5, velocity: Infinity }],
    ['EMPTY_JOINT_RANGE', LIMIT.replace('"-1"', '"2"'), { lower: -Infinity, upper: Infinity }],
    ['EMPTY_JOINT_RANGE', '<limit effort="1" velocity="1"/>', { lower: -Infinity, upper: Infinity }],
    ['ZERO_OUTSIDE_LIMITS', LIMIT.replace('"-1"', '"0.5"'), { lower: 0.5 }],
    ['NEGATIVE_DYNAMICS', `${LIMIT}<dynamics damping="-1"/>`, { damping: 0 }],
    ['MIMIC_IGNORED', `${LIMIT}<mimic joint="nobody"/>`, { name: 'j' }],
    ['MISSPELT_NAME', `${LIMIT}<orgin xyz="1 0 0"/>`, { origin: { position: [0, 0, 0] } }],
    ['MISSPELT_NAME', `${LIMIT}<origin ryp="1 0 0"/>`, { origin: { quaternion: [0, 0, 0, 1] } }],
    ['REPEATED_ELEMENT', LIMIT + LIMIT.replace('"5"', '"9"'), { effort: 5 }],
  ])('warns with %s, its place and a remedy', async (code, hinge, expected) => {
    const { links, warnings } = await loadPendulum({ hinge });
    expect(links[1].joint).toMatchObject(expected);
    expect(warnings).toMatchObject([{ code, file: 'r.urdf', line: 4, remedy: expect.any(String) }]);
  });

  const followers = (leader) =>
    pendulum() +
    link('b') +
    link('c') +
    joint('k', 'arm', 'b', `${LIMIT}<mimic joint="${leader}" multiplier="2" offset="0.5"/>`) +
    joint('l', 'b', 'c', `${LIMIT}<mimic joint="k" multiplier="-3" offset="1"/>`);

  it('resolves a chain of mimics to the joint that leads it', async () => {
    const model = await loadBody(followers('j'));
    expect([model.jointNames, model.links[3].joint.mimic]).toEqual([
      ['j'],
      { joint: 'j', multiplier: -6, offset: -0.5 },
    ]);
  });

  it('refuses mimics in a circle', async () => {
    expect((await refusalOf(loadBody(followers('l')))).code).toBe('MIMIC_CYCLE');
  });
});

describe('mass', () => {
  it("uses the file's tensor, turned into the link's axes", async () => {
    const arm = inertial(2, 'ixx="2" iyy="3" izz="4" ixy="0.5"', `<origin xyz="1 0 0" rpy="0 0 ${Math.PI / 2}"/>`);
    const { links } = await loadPendulum({ arm });
    expect(links[1].inertial).toEqual({
      mass: 2,
      center: [1, 0, 0],
      tensor: near([3, -0.5, 0, -0.5, 2, 0, 0, 0, 4], 12),
    });
  });

  it('leaves a link massless where another of its body has mass', async () => {
    const model = await loadBody(pendulum({ arm: '' }) + link('tool') + joint('weld', 'arm', 'tool', '', 'fixed'));
    expect([model.links.map((each) => each.inertial.mass), model.warnings]).toEqual([[0, 0, 1], []]);
  });

  const stick = Math.PI * 0.1 ** 2 * 0.4 * 1000;
  const ball = (4 / 3) * Math.PI * 0.1 ** 3 * 1000;
  it.each([
    ['<box size="0.1 0.2 0.3"/>', 6, [0.065, 0.05, 0.025]],
    ['<sphere radius="0.1"/>', ball, [1, 1, 1].map(() => ball * 0.004)],
    ['<cylinder radius="0.1" length="0.4"/>', stick, [(stick * 0.19) / 12, (stick * 0.19) / 12, stick * 0.005]],
    // MuJoCo's figures for this capsule.
    ['<capsule radius="0.1" length="0.4"/>', stick + ball, [0.44610616, 0.44610616, 0.07958701]],
    ['<mesh filename="t.stl"/>', 1000, [13, 10, 5].map((sum) => (1000 * 3 * sum) / 80)],
    ['<mesh filename="t.stl" scale="1 -1 1"/>', 1000, [13, 10, 5].map((sum) => (1000 * 3 * sum) / 80)],
  ])('estimates a massless moving body from %s', async (geometry, mass, moments) => {
    const model = await loadPendulum({ arm: shape('collision', geometry) }, { 't.stl': binaryStl() });
    const { inertial: found, statedMass } = model.links[1];
    expect([found.mass, ...diagonalOf(found), statedMass]).toEqual(near([mass, ...moments, 0]));
    expect(codesOf(model)).toEqual(['MASS_ESTIMATED']);
  });

  it('gives a moving body with neither mass nor geometry a gram', async () => {
    const model = await loadPendulum({ arm: inertial(-1) });
    expect([model.links[1].inertial.mass, codesOf(model)]).toEqual([0.001, ['NEGATIVE_MASS', 'MASS_ESTIMATED']]);
  });

  it.each([
    ['IMPOSSIBLE_INERTIA', 'ixx="1" iyy="1" izz="5"', '', [1, 0, 0, 0, 1, 0, 0, 0, 5]],
    ['INERTIA_REPAIRED', 'ixx="-1" iyy="2" izz="5"', '', [3, 0, 0, 0, 2, 0, 0, 0, 5]],
    ['INERTIA_REPAIRED', 'ixx="1" iyy="1" ixy="3" izz="3"', '', [2.5, 1.5, 0, 1.5, 2.5, 0, 0, 0, 3]],
    ['INERTIA_REPAIRED', 'ixx="0"', '', [12e-5, 0, 0, 0, 12e-5, 0, 0, 0, 12e-5]],
    ['INERTIA_REPAIRED', 'ixx="0"', shape('visual', '<box size="1 1 1"/>'), [0.5, 0, 0, 0, 0.5, 0, 0, 0, 0.5]],
  ])('warns with %s of %s, and names the link', async (code, moments, geometry, tensor) => {
    const { links, warnings } = await loadPendulum({ arm: inertial(3, moments) + geometry });
    expect(links[1].inertial.tensor).toEqual(near(tensor, 10));
    expect(warnings).toMatchObject([{ code, line: 3, message: expect.stringContaining('"arm"') }]);
  });
});

describe('looks', () => {
  const ball = (material) => shape('visual', '<sphere radius="1"/>', material);

  it("finds a material by name wherever it is defined, and prefers the robot's own, as urdfdom does", async () => {
    const uses = [
      '<material name="a"/>',
      '<material name="a"><color rgba="0 0 1 0.5"/></material>',
      '<material name="b"/>',
      '<material name="b"><color rgba="0 0 1 0.5"/></material>',
      '<material name=""/>',
    ];
    const model = await loadBody(
      `${link('l', uses.map(ball).join(''))}<material name="a"><color rgba="1 0 0 1"/></material>`,
    );
    expect(model.links[0].visuals.map(({ material }) => material?.color)).toEqual([
      [1, 0, 0, 1],
      [1, 0, 0, 1],
      [0, 0, 1, 0.5],
      [0, 0, 1, 0.5],
      undefined,
    ]);
    expect(codesOf(model)).toEqual(['MATERIAL_REPLACED']);
  });

  it.each([
    ['UNKNOWN_MATERIAL', ball('<material name="x"/>'), 1],
    ['COLOR_OUT_OF_RANGE', ball('<material><color rgba="255 0 0 1"/></material>'), 1],
    ['TEXTURE_NOT_FOUND', ball('<material><texture filename="x.png"/></material>'), 1],
    ['EMPTY_SHAPE', shape('visual', '<box size="0 0 0"/>'), 0],
    ['UNSUPPORTED_SHAPE', shape('visual', '<cone radius="1"/>'), 0],
  ])('warns with %s', async (code, visual, kept) => {
    const model = await loadBody(link('l', visual));
    expect([codesOf(model), model.links[0].visuals.length]).toEqual([[code], kept]);
  });

  it("passes over vendors' tags", async () => {
    const extras =
      '<gazebo reference="arm"><kp>1</kp></gazebo><transmission><joint name="j"/></transmission><drake:x/>';
    const [plain, extended] = await Promise.all([
      loadPendulum({}),
      loadBody(pendulum({ arm: `${inertial()}<contact/>` }) + extras),
    ]);
    expect([extended.links, extended.warnings]).toEqual([plain.links, []]);
  });
});

describe('files as people save them', () => {
  const text = robot(pendulum({ hinge: '' }).replaceAll('arm', 'Träger'));
  const declared = (encoding) => `<?xml version="1.0" encoding="${encoding}"?>${text}`;

  it.each(
    Object.entries({
      'a byte-order mark': `\ufeff${declared('UTF-8')}`,
      'UTF-16LE': Buffer.from(`\ufeff${declared('UTF-16')}`, 'utf16le'),
      'UTF-16BE with no mark': Buffer.from(text, 'utf16le').swap16(),
      'declared Latin-1': Buffer.from(declared('ISO-8859-1'), 'latin1'),
      'a stale declaration': declared('UTF-16'),
      CRLF: text.replaceAll('\n', '\r\n'),
      'space and a comment before the declaration': `  <!-- a -- b -->${declared('UTF-8')}`,
      'an entity': `<!DOCTYPE robot [<!ENTITY a "ä"><!ENTITY b "Tr&a;">]>${text.replaceAll('Trä', '&b;')}`,
    }),
  )('reads %s', async (_, content) => {
    const [clean, saved] = await Promise.all([text, content].map((each) => loadFiles({ 'r.urdf': each })));
    expect([saved.links, saved.warnings]).toEqual([clean.links, clean.warnings]);
  });

  it('says so when it has to guess the encoding', async () => {
    const model = await loadFiles({ 'r.urdf': Buffer.from(text, 'latin1') });
    expect([model.links[1].name, model.warnings[0]]).toMatchObject(['Träger', { code: 'ENCODING_ASSUMED', line: 3 }]);
  });
});

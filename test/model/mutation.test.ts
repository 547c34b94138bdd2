// biome-ignore-all lint/suspicious/noTemplateCurlyInString: ${…} is xacro's own syntax
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { LinkworkError } from '../../src/base/errors.ts';
import { isPositiveDefinite } from '../../src/model/solid-inertia.ts';
import { readTrajectoryCsv } from '../../src/planning/trajectory-csv/trajectory-csv.ts';
import { ASCII_STL, binaryStl, collada, glb, gltf, INSTANCE, OBJ, PNG } from './sample-meshes.ts';
import { bytesOf, inertial, joint, LIMIT, link, loadFiles, MUTATIONS, pendulum, robot, shape } from './support.ts';

const RUNS = { seed: 1, numRuns: MUTATIONS };
const INSERTS = [
  '',
  '0',
  '-',
  '-1',
  '9999999999',
  '1e999',
  '1e-300',
  '1e30',
  'nan',
  'null',
  '"',
  "'",
  '<',
  '\n',
  ' ',
  ',',
  '[',
  '(',
  '*',
  '${',
  '/',
  '#',
  '\0',
  '__proto__',
];

/** Up to three splices or changed bytes, and perhaps a cut. Half of the splices fall on digits, to get past the syntax. */
function mutationsOf(content) {
  const original = [...bytesOf(content)];
  const digits = [...original.keys()].filter((at) => original[at] >= 48 && original[at] <= 57);
  const insert = fc.oneof(fc.constantFrom(...INSERTS).map(bytesOf), fc.uint8Array({ minLength: 1, maxLength: 1 }));
  const anywhere = fc.noBias(fc.nat(original.length));
  const splice = fc.tuple(fc.oneof(anywhere, fc.constantFrom(0, ...digits)), fc.constantFrom(0, 1, 1, 1, 5), insert);
  const length = fc.oneof({ weight: 5, arbitrary: fc.constant(undefined) }, { weight: 1, arbitrary: anywhere });
  return fc.tuple(fc.array(splice, { minLength: 1, maxLength: 3 }), length).map(([splices, end]) => {
    const bytes = splices.reduce((all, [at, count, added]) => all.toSpliced(at, count, ...added), original);
    return Uint8Array.from(bytes.slice(0, end));
  });
}

function expectSound({ links }) {
  for (const { joint: hinge, inertial: body, visuals, collisions } of links) {
    const pose = hinge ? [...hinge.axis, ...hinge.origin.position, ...hinge.origin.quaternion] : [];
    expect([body.mass, ...body.center, ...body.tensor, ...pose].every(Number.isFinite)).toBe(true);
    if (body.mass > 0) expect(isPositiveDefinite(body.tensor)).toBe(true);
    for (const { positions, indices } of [...visuals, ...collisions].flatMap((placed) => placed.shape.parts ?? [])) {
      expect(positions.every(Number.isFinite) && indices.every((index) => 3 * index < positions.length)).toBe(true);
    }
  }
}

function allowRefusal(error) {
  if (!(error instanceof LinkworkError)) throw error;
}

const URDF = robot(
  pendulum({
    arm:
      inertial(2, 'ixx="1" iyy="2" izz="2" ixy="0.1"') +
      shape('visual', '<box size="1 2 3"/>', '<material><color rgba="1 0 0 1"/></material>'),
  }) +
    link('tip', shape('collision', '<capsule radius="1" length="2"/>')) +
    joint(
      'k',
      'arm',
      'tip',
      `<origin xyz="0 0 1" rpy="1 0 0"/><axis xyz="0 1 0"/>${LIMIT}<mimic joint="j" multiplier="2"/>`,
    ),
);
const XACRO = robot(`<xacro:arg name="a" default="2"/><xacro:property name="c" value="\${xacro.load_yaml('c.yaml')}"/>
  <xacro:macro name="m" params="n:=^|1 *b"><xacro:if value="\${n > 0 and c.l[1:][0] ** 2 % 7 != round(2.5, 1)}">
  <link name="\${'%s_%02d' % (c['t'], sum([x // 2 for x in range($(arg a))]))}\${'a b'.split(' ', 1) * 2}\${c}"><xacro:insert_block name="b"/></link>
  </xacro:if></xacro:macro><xacro:m>${inertial('${8 >> 2}')}</xacro:m>`);
const YAML = 't: !degrees 90\nl: &l [1, 2.5, {k: yes}]\nm:\n  <<: {a: 1}\n  b: *l\n  c: "2001-01-01"\n';
const withMesh = (name, content, others = {}) => [
  name,
  { 'r.urdf': robot(pendulum({ arm: shape('collision', `<mesh filename="${name}"/>`) })), [name]: content, ...others },
];
const LOOKS = { 't.mtl': 'newmtl a\nKd 1 0 0\nd 0.5\nmap_Kd -s 1 1 1 t.png', 't.png': PNG };
const PAINTED = withMesh('t.obj', `mtllib t.mtl\nusemtl a\n${OBJ}\nvn 0 0 1\nvt 0 1\ng b\nf 1/1/1 2/1/1 -1/1/1`, LOOKS);

it.each([
  ['r.urdf', { 'r.urdf': URDF }],
  ['r.xacro', { 'r.xacro': XACRO, 'c.yaml': YAML }],
  ['c.yaml', { 'r.xacro': XACRO, 'c.yaml': YAML }],
  ['r.zip', { 'r.zip': zipSync({ 'a/r.urdf': bytesOf(URDF) }, { mtime: '2020-01-01' }) }],
  withMesh('binary.stl', binaryStl()),
  withMesh('ascii.stl', ASCII_STL),
  PAINTED,
  ['t.mtl', PAINTED[1]],
  withMesh(
    't.dae',
    collada({ asset: '<unit meter="0.1"/>', nodes: `<node><rotate>0 0 1 90</rotate>${INSTANCE}</node>` }),
  ),
  withMesh('t.gltf', gltf()),
  withMesh('t.glb', glb()),
])('a mutated %s gives a sound model or a LinkworkError', async (name, files) => {
  expectSound(await loadFiles(files));
  const holds = (bytes) => loadFiles({ ...files, [name]: bytes }).then(expectSound, allowRefusal);
  await fc.assert(fc.asyncProperty(mutationsOf(files[name]), holds), RUNS);
});

it('a mutated trajectory gives finite waypoints or a LinkworkError', async () => {
  const read = async (bytes) => readTrajectoryCsv(bytes, { file: 't.csv', jointNames: ['a', 'b'], timeStep: 0.5 });
  const expectFinite = ({ waypoints }) =>
    void expect(waypoints.length > 0 && waypoints.every((row) => row.length === 2 && row.every(Number.isFinite))).toBe(
      true,
    );
  const holds = (bytes) => read(bytes).then(expectFinite, allowRefusal);
  await fc.assert(fc.asyncProperty(mutationsOf('Title\ntime;a (deg);"b"\n0;1,5;2\n1;-3;4e-1\n'), holds), RUNS);
});

// biome-ignore-all lint/suspicious/noTemplateCurlyInString: ${…} is xacro's own syntax
import { zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { collada, gltf } from './sample-meshes.ts';
import { bytesOf, joint, link, loadFiles, meshLink, refusalOf, robot } from './support.ts';

const repeat = (count, make) => Array.from({ length: count }, (_, at) => make(at)).join('');
const body = (text, others = {}) => ({ 'r.urdf': robot(text), ...others });
const mesh = (name, content) => body(meshLink(name), { [name]: content });
const yaml = (text) => body("${load_yaml('a.yaml')}", { 'a.yaml': text });
const doubling = (leaf) =>
  `<xacro:macro name="m0">${leaf}</xacro:macro>${repeat(40, (n) => `<xacro:macro name="m${n + 1}"><xacro:m${n}/><xacro:m${n}/></xacro:macro>`)}<xacro:m40/>`;

const tree = (count, parentOf, type = 'continuous') =>
  body(link('l0') + repeat(count, (n) => link(`l${n + 1}`) + joint(`j${n}`, `l${parentOf(n)}`, `l${n + 1}`, '', type)));

function zipThatClaims(size) {
  const zip = Buffer.from(zipSync({ 'r.urdf': bytesOf(robot(' '.repeat(1e6))) }));
  zip.writeUInt32LE(size, zip.indexOf('PK\x01\x02') + 24);
  return { 'r.zip': zip };
}

function stlOf(triangles) {
  const bytes = Buffer.alloc(84 + 50 * triangles);
  bytes.writeUInt32LE(triangles, 80);
  return bytes;
}

it.each([
  ['a huge file', () => mesh('t.stl', new Uint8Array(257e6)), /bytes in one file/],
  ['a huge URDF', () => body(' '.repeat(17e6)), /bytes in a URDF/],
  ['too many STL triangles', () => mesh('t.stl', stlOf(5_000_001)), /triangles/],
  ['too many OBJ triangles', () => mesh('t.obj', `v 0 0 0\n${'f 1 1 1\n'.repeat(5_000_001)}`), /triangles/],
  [
    'a huge glTF accessor',
    () => mesh('t.gltf', gltf({ accessors: [{ count: 1e9, type: 'VEC3' }] })),
    /numbers in a mesh/,
  ],
  [
    'a COLLADA node inside itself',
    () => mesh('t.dae', collada({ nodes: '<node id="n"><instance_node url="#n"/></node>' })),
    /nesting/,
  ],
  [
    'doubling COLLADA nodes',
    () =>
      mesh(
        't.dae',
        collada({
          nodes: repeat(40, (n) => `<node id="n${n}">${`<instance_node url="#n${n + 1}"/>`.repeat(2)}</node>`),
        }),
      ),
    /nodes/,
  ],
  ['too many links', () => body(repeat(5001, (n) => `<link name="l${n}"/>`)), /5,000 links/],
  ['deep XML', () => body('<a>'.repeat(1e5)), /nesting/],
  ['too many elements', () => body('<a/>'.repeat(1e6)), /XML elements/],
  [
    'doubling entities',
    () => ({
      'r.urdf': `<!DOCTYPE r [<!ENTITY e0 "ha">${repeat(40, (n) => `<!ENTITY e${n + 1} "&e${n};&e${n};">`)}]>${robot('&e40;')}`,
    }),
    /entities/,
  ],
  ['a macro that calls itself', () => body('<xacro:macro name="m"><xacro:m/></xacro:macro><xacro:m/>'), /nested xacro/],
  ['a file that includes itself', () => body('<xacro:include filename="r.urdf"/>'), /nested xacro/],
  ['doubling macros', () => body(doubling('<a/>')), /work in xacro/],
  ['doubling macros that make nothing', () => body(doubling('')), /work in xacro/],
  [
    'doubling text',
    () =>
      body(
        `${repeat(60, (n) => `<xacro:property name="p${n + 1}" value="\${p${n}}\${p${n}}"/>`)}<xacro:property name="p0" value="x"/>\${p60}`,
      ),
    /work in xacro/,
  ],
  ['a long text', () => body("${'a' * 10**10}"), /work in xacro/],
  ['a long loop', () => body('${[0 for a in range(9999) for b in range(9999) if 0]}'), /work in xacro/],
  [
    'doubling YAML aliases',
    () => yaml(`a0: &a0 [1]\n${repeat(40, (n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]\n`)}`),
    /YAML alias/,
  ],
  ['deep YAML', () => yaml('['.repeat(1e5)), /a.yaml: more than 200 levels/],
  ['deep YAML that is closed', () => yaml('{a: '.repeat(2e4) + '}'.repeat(2e4)), /a.yaml: more than 200 levels/],
  ['deep YAML blocks', () => yaml(`${'- '.repeat(1e5)}x`), /a.yaml: more than 200 levels/],
  ['deep YAML keys', () => yaml(`${'? '.repeat(1e5)}x`), /a.yaml: more than 200 levels/],
  ['deeply indented YAML', () => yaml(repeat(900, (n) => `${' '.repeat(n)}a:\n`)), /a.yaml: more than 200 levels/],
  ['a function that calls itself', () => body('${(lambda f: f(f))(lambda f: f(f))}'), /work in xacro/],
  ['a chain of 1,001 joints', () => tree(1001, (n) => n), /1,000 degrees of freedom in one chain/],
  ['a chain of 167 floating joints', () => tree(167, (n) => n, 'floating'), /in one chain/],
  ['834 floating joints', () => tree(834, () => 0, 'floating'), /5,000 degrees of freedom/],
  [
    'one mesh used too often',
    () =>
      body(repeat(200, () => meshLink('t.stl')).replaceAll('</link><link name="base">', ''), { 't.stl': stlOf(1e5) }),
    /each use/,
  ],
  ['a YAML list inside itself', () => yaml('&a [*a]'), /nesting/],
  ['a zip that unpacks to too much', () => zipThatClaims(3e9), /once unpacked/],
  ['a zip that understates its size', () => zipThatClaims(10), /larger than the zip says/, 'MALFORMED_ZIP'],
])('refuses %s', async (_, make, message, code = 'LIMIT_EXCEEDED') => {
  expect(await refusalOf(loadFiles(make()))).toMatchObject({ code, message: expect.stringMatching(message) });
});

it.each([
  [
    'YAML of 100 levels',
    () => body(`\${load_yaml('a.yaml')}${link('a')}`, { 'a.yaml': `${'['.repeat(100)}${']'.repeat(100)}` }),
  ],
  ['a chain of 1,000 joints', () => tree(1000, (n) => n)],
  ['a longer chain of fixed joints', () => tree(1100, (n) => n, 'fixed')],
  ['more joints side by side', () => tree(1100, () => 0)],
])('loads %s', async (_, make) => {
  expect((await loadFiles(make())).warnings).toEqual([]);
});

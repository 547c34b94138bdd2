// biome-ignore-all lint/suspicious/noTemplateCurlyInString: ${…} is xacro's own syntax
import { describe, expect, it } from 'vitest';
import { loadBundle, loadRobot } from '../../src/model/load-robot.ts';
import { openRobotPath } from '../../src/node/robot-files.ts';
import { packRobot, unpackRobot } from '../../src/recording/file/robot-archive.ts';
import { folderWith } from '../support/files.ts';
import { codesOf, filesOf, loadFiles, loadXacro, near, pendulum, refusalOf, robot } from './support.ts';

const property = (name, value, rest = '') => `<xacro:property name="${name}" value="${value}" ${rest}/>`;
const macro = (name, params, body) => `<xacro:macro name="${name}" params="${params}">${body}</xacro:macro>`;
const named = (text) => `<link name="${text}"/>`;
const arg = (name, value) => `<xacro:arg name="${name}" default="${value}"/>`;
const include = (filename, rest = '') => `<xacro:include filename="${filename}" ${rest}/>`;

const FILES = {
  'package.xml': '<package><name>pack</name></package>',
  'inc/a.xacro': robot(include('b.xacro') + macro('m', '', named('${deep}${outer}'))),
  'inc/b.xacro': robot(property('deep', '7')),
  'inc/._b.xacro': '\0',
  'parts/maybe.xacro': robot(
    property('outer', '1') + include('../inc/b.xacro', 'optional="true"') + include('other.xacro', 'optional="true"'),
  ),
  'other.xacro': robot(property('outer', '2')),
  'value.yaml': 'v: top',
  'parts/value.yaml': 'v: included',
  'parts/path.xacro': robot(property('path', "${xacro.abs_filename('value.yaml')}", 'lazy_eval="false"')),
  'c.yaml':
    'base: &b {y: 1, on_: yes}\nuse: {<<: *b, n: [1.0, 1e-3]}\nturn: !degrees 90\nhalf: !radians pi/2\nlong: !millimeters 250',
};

describe('expansion', () => {
  it.each([
    ['typed properties', property('a', '1') + property('b', '2.0') + named('${a+1} ${a*b}'), '2 2.0'],
    [
      'quoted and boolean texts',
      property('a', "'01'", 'lazy_eval="false"') + property('b', 'true') + named('${a*2}${b+1}'),
      '01012',
    ],
    ['a property defined later', property('a', '${b*2}') + property('b', '3') + named('${a}'), '6'],
    ['eager evaluation', property('a', '1') + property('a', '${a+1}', 'lazy_eval="false"') + named('${a}'), '2'],
    ['a default', `${property('a', '1')}<xacro:property name="a" default="2"/>${named('${a}')}`, '1'],
    ['an escaped dollar', named('$${a} $$(b) $5'), '${a} $(b) $5'],
    [
      'parameter defaults',
      `${macro('m', "a b:=2 c:='x y' d:=${b * 2} e:=''", named('${a}${b}${c}${d}${e}'))}${property('b', '5')}<xacro:m a="1"/>`,
      '12x y10',
    ],
    ['^ defaults', `${property('a', '1') + macro('m', 'a:=^ b:=^|2', named('${a}${b}'))}<xacro:m/>`, '12'],
    ['local scope', `${property('a', '1') + macro('m', '', property('a', '2'))}<xacro:m/>${named('${a}')}`, '1'],
    [
      'parent scope',
      `${macro('m', 'x', property('a', '${x}', 'scope="parent"')) + macro('o', '', `<xacro:m x="3"/>${named('${a}')}`)}<xacro:o/>`,
      '3',
    ],
    [
      'global scope',
      `${macro('m', '', property('a', '4', 'scope="global"')) + macro('o', '', '<xacro:m/>')}<xacro:o/>${named('${a}')}`,
      '4',
    ],
    [
      'blocks',
      `${macro('m', '*a **b', '<xacro:insert_block name="b"/>')}<xacro:m>${named('no')}<wrap>${named('yes')}</wrap></xacro:m>`,
      'yes',
    ],
    [
      'a property block',
      `<xacro:property name="b">${named('${1+1}')}</xacro:property><xacro:insert_block name="b"/>`,
      '2',
    ],
    [
      'conditionals',
      `<xacro:if value="0">${named('${1/0}')}</xacro:if><xacro:unless value="False">${named('b')}</xacro:unless>`,
      'b',
    ],
    [
      'recursion',
      `${macro('m', 'n', `<xacro:if value="\${n}"><xacro:m n="\${n-1}"/></xacro:if><xacro:unless value="\${n}">${named('end')}</xacro:unless>`)}<xacro:m n="900"/>`,
      'end',
    ],
    [
      'old tags with no prefix',
      `<property name="a" value="3"/><macro name="m" params="b">${named('${a}${b}')}</macro><m b="4"/>`,
      '34',
    ],
    ['a list that is used up', property('l', '${[1,2]}') + named('${l.pop(0)}${l}'), '1[2]'],
    ['a computed call', `${macro('m1', '', named('a'))}<xacro:call macro="m\${1}"/>`, 'a'],
    [
      'computed tags',
      `<xacro:element xacro:name="\${'link'}"><xacro:attribute name="name" value="e"/></xacro:element>`,
      'e',
    ],
    ['arguments', `<xacro:arg name="a" default="2"/>${named("$(arg a) ${$(arg a)*2} ${xacro.arg('a')*2}")}`, '2 4 22'],
    ['$(eval)', `<xacro:arg name="a" default="2"/>${named("$(eval a * arg('a'))")}`, '4'],
    // These follow from the source of ROS's xacro, xacro/__init__.py and substitution_args.py.
    ['an argument that looks like a number', arg('n', '01') + named("${'arm' + xacro.arg('n')}"), 'arm01'],
    ['an argument that looks true', arg('g', 'true') + named("${xacro.arg('g') == 'true'}"), 'True'],
    ['$(eval) within text', named('l$(eval 1 + 2)_$(eval 2 * 3)'), 'l3_6'],
    ['$(eval) around and inside ${}', property('a', '4') + named('$(eval ${a} + 1) ${$(eval 1 + 1) * 2}'), '5 4'],
    [
      "$(eval)'s types",
      arg('a', '1e3') + arg('b', 'TRUE') + arg('e', '5') + named('$(eval [a, b, true, 3 > e])'),
      "['1e3', True, True, True]",
    ],
    ['a space after :=', `${macro('m', "a:= 1 b := 'x y' c = ^|3", named('${a}${b}${c}'))}<xacro:m/>`, '1x y3'],
    [
      '^ on a text that looks like a number',
      `${property('a', "'01'", 'lazy_eval="false"') + macro('m', 'a:=^', named('${a}'))}<xacro:m/>`,
      '1',
    ],
    [
      "defaults for Python's own names",
      `<xacro:property name="pi" default="3"/>${macro('m', 'e:=^|2', named('${pi} ${e}'))}<xacro:m/>`,
      '3.141592653589793 2.718281828459045',
    ],
    ['a number with an underscore', property('a', '1_0') + named('${a * 2}'), '1_01_0'],
    ['CDATA', `<gazebo><![CDATA[ \${untouched} ]]></gazebo>${named('a')}`, 'a'],
    [
      'text and tags in their order',
      `${property('l', '${[1]}')}\${l.append(2)}${named('${l}')}\${l.append(3)}`,
      '[1, 2]',
    ],
    [
      'attributes before blocks',
      `${property('p', '1') + macro('m', 'a *b', named('${a}'))}<xacro:m a="\${p}">${property('p', '2')}<x/></xacro:m>`,
      '1',
    ],
    [
      'remove, in every scope',
      `${property('a', '1') + macro('m', 'a', '<xacro:property name="a" remove="true"/>')}<xacro:m a="2"/><xacro:property name="a" default="3"/>${named('${a}')}`,
      '3',
    ],
    [
      'a property block before a parameter',
      `<xacro:property name="b">${named('outer')}</xacro:property>${macro('m', '*b', '<xacro:insert_block name="b"/>')}<xacro:m>${named('given')}</xacro:m>`,
      'outer',
    ],
    [
      'a computed tag that is a call',
      `${macro('m', 'a', named('${a}'))}<xacro:element xacro:name="xacro:m" a="z"/>`,
      'z',
    ],
    ['abs_filename in an include', include('parts/path.xacro') + named('${xacro.load_yaml(path).v}'), 'included'],
    [
      'tokenize',
      named(
        "${xacro.tokenize('a:b,c', sep=':')} ${xacro.tokenize('a,,b', ',', False)} ${xacro.tokenize('1a2b3', 'a-b')}",
      ),
      "['a', 'b,c'] ['a', '', 'b'] ['1', '2', '3']",
    ],
    [
      "a namespace's macro, which sees the includer's names",
      `${include('inc/a.xacro', 'ns="n"') + property('outer', '1') + macro('o', 'outer', '<xacro:n.m/>')}<xacro:o outer="2"/>`,
      '71',
    ],
    ['wildcards in a folder, and hidden files', include('i?c/*b.xacro') + named('${deep}'), '7'],
    [
      'a list taken from YAML, which is a copy',
      property('c', "${xacro.load_yaml('c.yaml')}") +
        property('n', '${c.use.n}') +
        named('${n.pop(0)} ${len(n)} ${len(c.use.n)}'),
      '1.0 1 2',
    ],
    ['a dict from an argument', arg('d', "{'a': [1]}") + named("${$(arg d)['a']}"), '[1]'],
    [
      'optional includes, only from where they are said to be',
      include('parts/maybe.xacro') + named('${deep}${outer}'),
      '71',
    ],
    ['nested includes', `${include('$(find pack)/inc/a.xacro') + property('outer', '8')}<xacro:m/>`, '78'],
    [
      'a namespace',
      `${include('$(dirname)/inc/a.xacro', 'ns="n"') + macro('o', 'outer', '<xacro:n.m/>')}<xacro:o outer="\${n.deep+2}"/>`,
      '79',
    ],
    [
      'wildcard and optional includes',
      include('inc/[b-c]*.xacr?') + include('no.xacro', 'optional="true"') + named('${deep}'),
      '7',
    ],
    [
      'YAML',
      property('c', "${xacro.load_yaml('c.yaml')}") + named("${c.use.y} ${c['use']['n']} ${c.base.on_}"),
      "1 [1.0, '1e-3'] True",
    ],
  ])('handles %s, again from the bundle', async (_, body, name) => {
    const model = await loadXacro(body, FILES);
    expect([model.links[0].name, model.warnings]).toEqual([name, []]);
    expect(await loadBundle(model.bundle)).toEqual(model);
  });

  it("converts YAML's unit tags", async () => {
    const body =
      property('c', "${load_yaml('$(find pack)/c.yaml')}") +
      pendulum({ hinge: '<origin xyz="${c.turn} ${c.half} ${c.long}"/>' });
    expect((await loadXacro(body, FILES)).links[1].joint.origin.position).toEqual(
      near([Math.PI / 2, Math.PI / 2, 0.25], 14),
    );
  });

  it('warns of an attribute that ROS loses', async () => {
    const model = await loadXacro(
      '<link name="a"><xacro:if value="1"><xacro:attribute name="name" value="b"/></xacro:if></link>',
    );
    expect([model.links[0].name, codesOf(model)]).toEqual(['a', ['XACRO_ATTRIBUTE_LOST']]);
  });

  it("finds what lies beside another package's file", async () => {
    const folder = folderWith({
      'arm/r.xacro': robot(include('$(find kit)/parts/path.xacro') + named('${xacro.load_yaml(path).v}')),
      'kit/parts/path.xacro': FILES['parts/path.xacro'],
      'kit/parts/value.yaml': 'v: kit',
    });
    const model = await loadRobot(await openRobotPath(`${folder}/arm/r.xacro`, { kit: `${folder}/kit` }));
    expect([model.links[0].name, (await loadBundle(model.bundle)).links[0].name]).toEqual(['kit', 'kit']);
  });

  it("expands the first release's bundles as it did, so that its recordings keep their robots", async () => {
    const body =
      arg('a', '2') +
      include('parts/path.xacro') +
      named("${xacro.arg('a') + 1} ${load_yaml(path).v} ${load_yaml('c.yaml').use.n}");
    const files = filesOf({ 'r.xacro': robot(body), ...FILES });
    const { links } = await loadBundle({ entry: 'r.xacro', files, packages: {}, xacroArgs: {} });
    expect(links[0].name).toBe('3 top [1.0, 0.001]');
  });

  it('keeps its dialect in the archive that a recording carries', async () => {
    const { bundle } = await loadXacro(arg('a', '2') + named("${xacro.arg('a') * 2}"));
    expect((await loadBundle(await unpackRobot(packRobot(bundle)))).links[0].name).toBe('22');
  });

  it('places a warning in the included file that caused it', async () => {
    const model = await loadXacro(include('arm.xacro'), { 'arm.xacro': robot(pendulum({ hinge: '' })) });
    expect(model.warnings).toMatchObject([{ file: 'arm.xacro', line: 4 }]);
  });

  it.each([
    [named('${nope}'), /r.xacro:2: \$\{nope\}.*"nope" is not defined/],
    [property('a', '${b}') + property('b', '${a}') + named('${a}'), /in terms of itself/],
    ['<xacro:nope/>', /no macro "nope"/],
    [`${macro('m', 'a', '')}<xacro:m/>`, /needs a value for "a"/],
    [`${macro('m', 'a:=1', '')}<xacro:m b="1"/>`, /no parameter "b". It has: a/],
    ['<xacro:if value="maybe"/>', /condition is 'maybe'/],
    [named('${1'), /not closed/],
    [arg('a', '1') + named('$(arg a b)'), /r.xacro:2: \$\(arg a b\) is not one of/],
    [named("${xacro.tokenize('a', nope=1)}"), /takes \(s, sep, skip_empty\), and no "nope"/],
    [named("${xacro.load_yaml('bad.yaml', 1)}"), /got 2 values/],
    [property('z', '${zip([1], [2])}') + named('${list(z)}${list(z)}'), /iterator is used twice/],
    ["${xacro.fatal('wrong', 1)}", /stops with "wrong 1"/],
    [include('$(find other)/a.xacro'), /no package "other".*--package/],
    [named("${load_yaml('bad.yaml')}"), /bad.yaml:2: /],
  ])('refuses %s', async (body, message) => {
    expect((await refusalOf(loadXacro(body, { 'bad.yaml': 'a: 1\nb: !furlongs 2' }))).message).toMatch(message);
  });
});

describe('arguments', () => {
  const files = {
    'r.xacro': robot(
      `<xacro:arg name="fast" default="false"/><xacro:arg name="size" default="none"/>${include('sizes/$(arg size)/arm.xacro')}`,
    ),
    'sizes/big/arm.xacro': robot(named('big')),
    'sizes/small/arm.xacro': robot(named('small')),
    'sizes/docs/readme.txt': '',
  };

  it('asks for the argument that chose a missing file, with the values that would work', async () => {
    const { code, message, question } = await refusalOf(loadFiles(files));
    expect([code, message]).toEqual(['XACRO_ARGUMENT_NEEDED', expect.stringContaining('--arg size=big')]);
    expect(question.arguments).toEqual([
      { name: 'fast', default: 'false', choices: ['true', 'false'], needed: false },
      { name: 'size', default: 'none', choices: ['big', 'small'], needed: true },
    ]);
  });

  it('asks for an argument that has no default', async () => {
    expect((await refusalOf(loadXacro(named('$(arg a)')))).question.arguments).toEqual([{ name: 'a', needed: true }]);
  });

  it('takes arguments, and warns of one that the file does not have', async () => {
    const model = await loadFiles(files, { xacroArgs: { size: 'small', fast: true, sise: 1 } });
    expect([model.links[0].name, codesOf(model)]).toEqual(['small', ['UNUSED_XACRO_ARGUMENT']]);
  });

  it('reads arguments in place of the environment', async () => {
    const body = named('$(optenv PATH a b)');
    const [plain, given] = await Promise.all([loadXacro(body), loadXacro(body, {}, { xacroArgs: { PATH: 'c' } })]);
    expect([plain.links[0].name, codesOf(plain), given.links[0].name]).toEqual(['a b', ['ENVIRONMENT_NOT_READ'], 'c']);
  });
});

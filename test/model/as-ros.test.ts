// biome-ignore-all lint/suspicious/noTemplateCurlyInString: ${…} is xacro's own syntax
// Each verdict is that of check_urdf. What urdfdom 3.0.1 (TinyXML) or 5.1.0 (TinyXML-2) loads must load.
import { describe, expect, it } from 'vitest';
import { loadBundle } from '../../src/model/load-robot.ts';
import { codesOf, link, loadBody, loadFiles, pendulum, refusalOf, robot, shape } from './support.ts';

const LINK = '<link name="a"/>';
const plain = (body = LINK) => `<robot name="r">${body}</robot>`;
const inGazebo = (text) => plain(`${LINK}<gazebo>${text}</gazebo>`);
const load = (text) => loadFiles({ 'r.urdf': text });

async function expectLoaded(text, code, name = 'a') {
  const model = await load(text);
  expect([model.links.map((each) => each.name), [...new Set(codesOf(model))]]).toEqual([[name], [code]]);
  expect(await loadBundle(model.bundle)).toEqual(model);
}

describe('XML that is not well formed', () => {
  const starts = [
    '<?xml version="0.0" ?>',
    '<?xml?>',
    '<?xml version="1.0" encoding=""?>',
    '<?xml encoding="UTF-8" version="1.0"?>',
    '<?xml version=1.0?>',
    '<?XML version="1.0"?>',
    '<?xml version="1.0" foo="1"?>',
    '<?xml version="1.0">',
    '<? xml version="1.0"?>',
    '<?xml version="1.0"?><?xml version="1.0"?>',
    '<?xml version=”1.0”?>',
    '<!doctype robot>',
    '<other/>',
    'text',
  ];
  const ends = ['text', '<extra/>', plain('<link name="z"/>'), '</robot>', '\0\0', '<!-- open', '\x1a'];
  const insides = [
    'a & b',
    ']]>',
    '&foo;',
    '\f\x1b',
    '<a b=c/>',
    '<a b="1"c="2"/>',
    '< a/>',
    '<1a/>',
    '<!- x ->',
    '<% x %>',
    '<%x%>',
  ];

  it.each([...starts.map((start) => start + plain()), ...ends.map((end) => plain() + end), ...insides.map(inGazebo)])(
    'loads %j',
    (text) => expectLoaded(text, 'XML_REPAIRED'),
  );

  it.each(['a & b', 'a&b;', 'a&nbsp;b', 'a&#xZ;b', 'a<b', 'a&&b'])('keeps the name %s', (name) =>
    expectLoaded(plain(`<link name="${name}"/>`), 'XML_REPAIRED', name),
  );

  it('keeps the lines and the references of a file that it repairs', async () => {
    const body = pendulum({ hinge: '<!-- & -->' }).replaceAll('arm', '&#65;&amp;');
    const { links, warnings } = await load(`<?xml version="0.0"\n?>${robot(`${body}\n<a\nb="&"/>`)}`);
    expect([links[1].name, warnings.map(({ code, line }) => `${code} ${line}`)]).toEqual([
      'A&',
      ['XML_REPAIRED 1', 'XML_REPAIRED 7', 'NO_JOINT_LIMIT 5'],
    ]);
  });

  it.each(['a < b', '<a b/>', '<a b="1" b="2"/>', '<a></b>', '<a b="1""/>', '<a b=\'1"/>', '<a>', '</a>'])(
    'refuses %s',
    async (text) => expect((await refusalOf(load(inGazebo(text)))).code).toBe('MALFORMED_XML'),
  );

  it('refuses a file that is cut short, wherever', async () => {
    const text = `<?xml version="0.0"?>${robot(`<!-- </robot> --><g><![CDATA[</robot>]]> & </g>${pendulum()}`)}`;
    expect((await load(text)).links).toHaveLength(2);
    for (let end = 0; end < text.length; end++) {
      expect((await refusalOf(load(text.slice(0, end)))).code).toBe('MALFORMED_XML');
    }
  });
});

describe('xacro that is left in a URDF', () => {
  it.each([
    '<xacro:grey/>',
    '<xacro:include filename="$(find no)/x.xacro"/>',
    '<xacro:if value="$(arg x)"><gazebo/></xacro:if>',
    '<xacro:if value="1"><link name="z"/></xacro:if>',
    '<gazebo>${MODEL_PATH}/arm</gazebo>',
    '<gazebo a="${"/>',
  ])('passes over %s', async (text) => {
    for (const wrap of [robot, plain]) await expectLoaded(wrap(LINK + text), 'XACRO_LEFT_OVER');
    await refusalOf(loadFiles({ 'r.urdf.xacro': robot(LINK + text) }));
  });

  it('keeps it in a name', () => expectLoaded(robot('<link name="${p}a"/>'), 'XACRO_LEFT_OVER', '${p}a'));

  it('still expands a file that can be, and gives the error of one that is no URDF either', async () => {
    const { links, warnings } = await loadBody('<link name="l${1 + 1}"/>');
    expect([links[0].name, warnings]).toEqual(['l2', []]);
    expect((await refusalOf(loadBody('<xacro:arm/>'))).message).toContain('no macro "arm"');
  });
});

it.each([
  shape('visual', '<box size="1 1 1"/>', '<origin xyz="0 0"/>'),
  shape('collision', '<box size="1 1"/>'),
  shape('visual', '<cylinder radius="1"/>'),
  shape('visual', '<mesh filename=""/>'),
  shape('visual', '<box size="1 1 1"/>', '<material name="m"><color rgba="red"/></material>'),
  '<inertial><mass value="1kg"/></inertial>',
])('loads a link without the %s that cannot be read', (body) =>
  expectLoaded(plain(link('a', body)), 'ELEMENT_UNREADABLE'),
);

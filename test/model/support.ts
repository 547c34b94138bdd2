import { expect } from 'vitest';
import { LinkworkError } from '../../src/base/errors.ts';
import { loadRobot, sourceFromFiles } from '../../src/model/load-robot.ts';

/** Cases for each property test; set LINKWORK_MUTATIONS for a longer search. */
export const MUTATIONS = Number(process.env.LINKWORK_MUTATIONS ?? 300);

export const bytesOf = (content) => (typeof content === 'string' ? new TextEncoder().encode(content) : content);

export const filesOf = (files) => new Map(Object.entries(files).map(([name, content]) => [name, bytesOf(content)]));

/** The first file is the entry. */
export const loadFiles = (files, options?) =>
  loadRobot(sourceFromFiles(filesOf(files), Object.keys(files)[0]), options);

export const robot = (body) => `<robot name="r" xmlns:xacro="http://www.ros.org/wiki/xacro">\n${body}\n</robot>`;

export const loadBody = (body, files = {}, options?) => loadFiles({ 'r.urdf': robot(body), ...files }, options);

export const loadXacro = (body, files = {}, options?) => loadFiles({ 'r.xacro': robot(body), ...files }, options);

export const LIMIT = '<limit lower="-1" upper="1" effort="5" velocity="2"/>';

export const inertial = (mass = 1, moments = 'ixx="0.1" iyy="0.1" izz="0.1"', origin = '') =>
  `<inertial>${origin}<mass value="${mass}"/><inertia ${moments}/></inertial>`;

export const link = (name, body = inertial()) => `<link name="${name}">${body}</link>`;

export const joint = (name, parent, child, body = LIMIT, type = 'revolute') =>
  `<joint name="${name}" type="${type}"><parent link="${parent}"/><child link="${child}"/>${body}</joint>`;

/** A base on line 2, the link "arm" on line 3 and the joint "j" on line 4. */
export const pendulum = ({ arm = inertial(), hinge = LIMIT, type = 'revolute' } = {}) =>
  [link('base', ''), link('arm', arm), joint('j', 'base', 'arm', hinge, type)].join('\n');

export const shape = (role, geometry, rest = '') => `<${role}><geometry>${geometry}</geometry>${rest}</${role}>`;

export const meshLink = (filename, attributes = '') =>
  link(
    'base',
    ['visual', 'collision'].map((role) => shape(role, `<mesh filename="${filename}" ${attributes}/>`)).join(''),
  );

export const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

export async function refusalOf(promise) {
  const error = await promise.catch((caught) => caught);
  expect(error).toBeInstanceOf(LinkworkError);
  return error;
}

export const near = (values, digits = 6) => Array.from(values, (value) => expect.closeTo(value, digits));

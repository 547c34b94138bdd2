import { show } from '../../base/checks.ts';
import { LinkworkError } from '../../base/errors.ts';
import { normalizeQuat, type Pose, type Quat, quatFromRpy } from '../../math/pose.ts';
import { type Vec3, vec3 } from '../../math/vector.ts';
import { refusal, type WarningList } from '../diagnostics.ts';
import { parseDecimal, words } from '../text.ts';
import { child, type XmlElement } from '../xml.ts';

/** Far beyond any robot, yet small enough that products of such numbers stay finite. */
const LARGEST = 1e12;

/** ROS loads a robot whose shape, colour or inertial cannot be read, without it. Any other error is thrown on. */
export function leaveOut(error: unknown, element: XmlElement, owner: string, warnings: WarningList): undefined {
  if (!(error instanceof LinkworkError) || !/^INVALID_(URDF|NUMBER)$/.test(error.code)) throw error;
  const message = `${owner}: a <${element.name}> is left out. ${error.message}`;
  warnings.add('ELEMENT_UNREADABLE', element, message, 'Correct it, or remove it.');
}

export function requireText(element: XmlElement, name: string): string {
  const text = element.attributes[name];
  if (text) return text;
  throw refusal('INVALID_URDF', element, `<${element.name}> has no ${name}. Add the attribute ${name}="…".`);
}

export function requireChild(element: XmlElement, name: string): XmlElement {
  const found = child(element, name);
  if (found) return found;
  const label = element.attributes.name ? ` ${show(element.attributes.name)}` : '';
  throw refusal('INVALID_URDF', element, `<${element.name}>${label} has no <${name}>. Add one.`);
}

export function readNumbers(element: XmlElement, name: string, counts: readonly number[]): number[] {
  const text = requireText(element, name);
  const values = words(text).map(parseDecimal);
  if (counts.includes(values.length) && values.every((value) => Math.abs(value) <= LARGEST)) return values;
  const wanted = counts.at(-1) === 1 ? 'a number' : `${counts[0]} numbers with spaces between them`;
  let hint = values.some((value) => Math.abs(value) > LARGEST) ? ', at most 1e12 in size' : '';
  if (text.includes(',')) hint = ', with decimal points and no commas';
  if (/\$[{(]/.test(text)) hint = '. For xacro to be expanded, end the name of the file in .xacro';
  throw refusal('INVALID_NUMBER', element, `<${element.name}> has ${name}=${show(text)}; give ${wanted}${hint}.`);
}

export function readNumber(element: XmlElement | undefined, name: string, fallback: number): number {
  return element?.attributes[name]?.trim() ? readNumbers(element, name, [1])[0] : fallback;
}

export function readVector(element: XmlElement | undefined, name: string, fallback: Vec3): Vec3 {
  return element?.attributes[name]?.trim() ? vec3(readNumbers(element, name, [3])) : fallback;
}

/** A limit may also be written as "inf", or as a number so large that it means the same. */
export function readBound(element: XmlElement | undefined, name: string): number | undefined {
  const text = element?.attributes[name]?.trim();
  if (!text) return undefined;
  const isUnbounded = /^[+-]?\.?inf(inity)?$/i.test(text) || Math.abs(parseDecimal(text)) > LARGEST;
  if (isUnbounded) return text.startsWith('-') ? -Infinity : Infinity;
  return readNumber(element, name, 0);
}

/** URDF 1.1 may give a quaternion in place of the angles. */
function readRotation(origin: XmlElement | undefined): Quat {
  if (!origin?.attributes.quat_xyzw) return quatFromRpy(readVector(origin, 'rpy', [0, 0, 0]));
  const quaternion = normalizeQuat(readNumbers(origin, 'quat_xyzw', [4]) as Quat);
  if (quaternion.every(Number.isFinite) && !origin.attributes.rpy) return quaternion;
  throw refusal('INVALID_URDF', origin, 'give either rpy or a quat_xyzw that is not zero.');
}

export function readOrigin(parent: XmlElement): Pose {
  const origin = child(parent, 'origin');
  return { position: readVector(origin, 'xyz', [0, 0, 0]), quaternion: readRotation(origin) };
}

/** Whether one changed, added, dropped or swapped letter, or letter case, is all that parts the two. */
function isSlip(written: string, known: string): boolean {
  const name = written.toLowerCase();
  let at = 0;
  while (at < name.length && name[at] === known[at]) at++;
  const [a, b] = [name.slice(at), known.slice(at)];
  const swapped = a.slice(1, 2) + a.slice(0, 1) + a.slice(2);
  return a.slice(1) === b.slice(1) || a.slice(1) === b || a === b.slice(1) || swapped === b;
}

/** What URDF defines in each element: children in angle brackets (those that may repeat with a star), and attributes. */
const GRAMMAR = new Map(
  Object.entries({
    robot: '<link* <joint* <material*',
    link: '<inertial <visual* <collision*',
    inertial: '<origin <mass <inertia',
    visual: '<origin <geometry <material*',
    collision: '<origin <geometry',
    geometry: '<mesh',
    material: '<color <texture',
    joint: '<origin <parent <child <axis <limit <dynamics <mimic',
    origin: 'xyz rpy',
    axis: 'xyz',
    mesh: 'scale',
    color: 'rgba',
    inertia: 'ixx ixy ixz iyy iyz izz',
    limit: 'lower upper effort velocity',
    dynamics: 'damping friction',
    mimic: 'multiplier offset',
  }).map(([name, parts]) => [name, words(parts)]),
);

/** Vendors' own tags pass in silence, but a misspelt or doubled one of URDF's would lose what its author meant. */
export function warnOfSlips(element: XmlElement, warnings: WarningList): void {
  const known = GRAMMAR.get(element.name) ?? [];
  const names = known.map((part) => part.replace('*', ''));
  const check = (written: string, place: XmlElement): void => {
    const meant = !names.includes(written) && names.find((name) => isSlip(written, name));
    if (!meant) return;
    const quote = (name: string): string => (name.startsWith('<') ? `${name}>` : `"${name}"`);
    const message = `${quote(written)} is not part of URDF's <${element.name}>, and is ignored.`;
    warnings.add('MISSPELT_NAME', place, message, `Write ${quote(meant)}, if that is what was meant.`);
  };
  for (const name of Object.keys(element.attributes)) check(name, element);
  const seen = new Set<string>();
  for (const inner of element.children) {
    const tag = `<${inner.name}`;
    check(tag, inner);
    if (known.includes(tag) && seen.has(tag)) {
      const message = `<${element.name}> has a second ${tag}>, which is ignored.`;
      warnings.add('REPEATED_ELEMENT', inner, message, 'Keep only one.');
    } else if (names.includes(tag)) warnOfSlips(inner, warnings);
    seen.add(tag);
  }
}

import { listNames, show } from '../../base/checks.ts';
import { norm, normalize } from '../../math/vector.ts';
import { brief, refusal, type WarningList } from '../diagnostics.ts';
import { checkLimit } from '../limits.ts';
import type { JointModel, JointType } from '../robot-model.ts';
import { child, type XmlElement } from '../xml.ts';
import { readBound, readNumber, readOrigin, readVector, requireText } from './attributes.ts';

const JOINT_TYPES: readonly JointType[] = ['revolute', 'continuous', 'prismatic', 'fixed', 'planar', 'floating'];
const UNLIMITED = { lower: -Infinity, upper: Infinity, effort: Infinity, velocity: Infinity };

export function hasOneCoordinate(type: string | undefined): boolean {
  return type === 'revolute' || type === 'continuous' || type === 'prismatic';
}

function readRange(joint: XmlElement, limit: XmlElement, warnings: WarningList): { lower: number; upper: number } {
  const { name } = joint.attributes;
  const [lower = 0, upper = 0] = [readBound(limit, 'lower'), readBound(limit, 'upper')];
  // Exporters write two zeros for limits that nobody set.
  if (lower === upper && lower !== 0 && Number.isFinite(lower)) return { lower, upper };
  if (lower >= upper) {
    const message = `Joint "${name}" has no range (lower ${lower}, upper ${upper}), so its position is unlimited.`;
    warnings.add('EMPTY_JOINT_RANGE', limit, message, 'Give a lower limit below the upper, or make the joint fixed.');
    return UNLIMITED;
  }
  if ((lower > 0 || upper < 0) && !child(joint, 'mimic')) {
    const range = `${brief(lower)} to ${brief(upper)}`;
    const message = `Zero is outside the range of joint "${name}" (${range}), so its default home is the nearer limit.`;
    warnings.add('ZERO_OUTSIDE_LIMITS', limit, message, 'Give initialPositions to start elsewhere.');
  }
  return { lower, upper };
}

function readLimits(joint: XmlElement, warnings: WarningList): typeof UNLIMITED {
  const { name, type } = joint.attributes;
  const limit = child(joint, 'limit');
  if (!limit) {
    const remedy = 'Add <limit lower="…" upper="…" effort="…" velocity="…"/>.';
    const message = `Joint "${name}" has no <limit>, so its position, effort and velocity are unlimited.`;
    if (type !== 'continuous') warnings.add('NO_JOINT_LIMIT', joint, message, remedy);
    return UNLIMITED;
  }
  const readCap = (attribute: string, code: string): number => {
    const value = readBound(limit, attribute);
    if (value !== undefined && value > 0) return value;
    const stated = value === undefined ? `no ${attribute}` : `${attribute}="${value}"`;
    const message = `Joint "${name}" has ${stated}, which is taken as unlimited.`;
    warnings.add(code, limit, message, `Give the drive's real ${attribute} limit, above 0.`);
    return Infinity;
  };
  return {
    ...(type === 'continuous' ? UNLIMITED : readRange(joint, limit, warnings)),
    effort: readCap('effort', 'NO_EFFORT_LIMIT'),
    velocity: readCap('velocity', 'NO_VELOCITY_LIMIT'),
  };
}

function readLoss(joint: XmlElement, attribute: string, warnings: WarningList): number {
  const dynamics = child(joint, 'dynamics');
  const value = readNumber(dynamics, attribute, 0);
  if (!dynamics || value >= 0) return value;
  const message = `Joint "${joint.attributes.name}" has ${attribute}="${value}", which would add energy; 0 is used.`;
  warnings.add('NEGATIVE_DYNAMICS', dynamics, message, `Give a ${attribute} of 0 or more.`);
  return 0;
}

/** Reads a robot's joints. `elements` holds them all by name, for following mimics. */
export class JointReader {
  readonly #elements: ReadonlyMap<string, XmlElement>;
  readonly #warnings: WarningList;

  constructor(elements: ReadonlyMap<string, XmlElement>, warnings: WarningList) {
    this.#elements = elements;
    this.#warnings = warnings;
  }

  read(element: XmlElement): JointModel {
    const name = requireText(element, 'name');
    const type = requireText(element, 'type') as JointType;
    if (!JOINT_TYPES.includes(type)) {
      const message = `joint "${name}" has the type ${show(type)}. Linkwork simulates: ${listNames(JOINT_TYPES)}.`;
      throw refusal('UNSUPPORTED_JOINT', element, message);
    }
    const hasAxis = type !== 'fixed' && type !== 'floating';
    const axis = readVector(hasAxis ? child(element, 'axis') : undefined, 'xyz', [1, 0, 0]);
    if (norm(axis) < 1e-12) {
      throw refusal('INVALID_URDF', element, `joint "${name}" has an axis of zero length. Give one such as "0 0 1".`);
    }
    const mimic = hasOneCoordinate(type) ? this.#resolveMimic(element) : undefined;
    return {
      name,
      type,
      origin: readOrigin(element),
      axis: normalize(axis),
      ...(hasOneCoordinate(type) ? readLimits(element, this.#warnings) : UNLIMITED),
      damping: readLoss(element, 'damping', this.#warnings),
      friction: readLoss(element, 'friction', this.#warnings),
      ...(mimic && { mimic }),
    };
  }

  #resolveMimic(follower: XmlElement): JointModel['mimic'] {
    const chain = new Set([follower]);
    let resolved: JointModel['mimic'];
    for (let joint = follower, tag = child(joint, 'mimic'); tag; tag = child(joint, 'mimic')) {
      const name = tag.attributes.joint === '' ? '' : requireText(tag, 'joint');
      const leader = this.#elements.get(name);
      if (!leader || !hasOneCoordinate(leader.attributes.type)) {
        const fault = leader ? `is ${leader.attributes.type}` : 'does not exist';
        const message = `Joint "${joint.attributes.name}" mimics "${name}", which ${fault}; it moves by itself instead.`;
        this.#warnings.add('MIMIC_IGNORED', tag, message, 'Name a revolute, continuous or prismatic joint.');
        break;
      }
      if (chain.has(leader)) {
        const names = listNames(Array.from(chain, ({ attributes }) => `${attributes.name}`));
        throw refusal('MIMIC_CYCLE', tag, `joints mimic each other in a circle (${names}). Remove one <mimic>.`);
      }
      const { multiplier = 1, offset = 0 } = resolved ?? {};
      resolved = {
        joint: name,
        multiplier: multiplier * readNumber(tag, 'multiplier', 1),
        offset: offset + multiplier * readNumber(tag, 'offset', 0),
      };
      if (!Number.isFinite(resolved.multiplier + resolved.offset)) {
        throw refusal('INVALID_NUMBER', tag, 'the multipliers of this chain of mimics overflow. Give smaller ones.');
      }
      checkLimit('depth', chain.add(leader).size, tag);
      joint = leader;
    }
    return resolved;
  }
}

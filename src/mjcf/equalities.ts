import { composePoses, IDENTITY_POSE, invertPose, type Pose } from '../math/pose.ts';
import { vec3 } from '../math/vector.ts';
import type { Coupling } from '../model/machinery.ts';
import type { XmlElement } from '../model/xml.ts';
import type { Body, BodyTree } from './bodies.ts';
import { unitQuat } from './compiler.ts';
import type { Context } from './context.ts';
import type { Joint } from './joints.ts';
import { entriesOf, FreeNames, invalidMjcf, type Spec } from './spec.ts';
import { referenceOf, type Tendons, transmissionOf } from './tendons.ts';

/** A `connect` or a `weld`: a frame in each body. */
export interface Tie {
  readonly name: string;
  readonly element: XmlElement;
  readonly type: 'point' | 'weld';
  readonly ends: readonly { readonly body: Body; readonly pose: Pose }[];
}

/** q = multiplier · q(leader) + offset */
interface Lead {
  readonly leader: Joint;
  readonly multiplier: number;
  readonly offset: number;
}

/** Groups of joints that move as one. A driven joint leads, or else the first in the file. */
class Mimics {
  readonly #joints: readonly Joint[];
  readonly #leads = new Map<Joint, Lead>();

  constructor(joints: readonly Joint[]) {
    this.#joints = joints;
  }

  #leadOf(joint: Joint): Lead {
    let lead: Lead = { leader: joint, multiplier: 1, offset: 0 };
    for (let next = this.#leads.get(joint); next; next = this.#leads.get(next.leader)) {
      lead = {
        ...next,
        multiplier: lead.multiplier * next.multiplier,
        offset: lead.offset + lead.multiplier * next.offset,
      };
    }
    return lead;
  }

  /** Makes first = slope · second + shift. Returns false if they are in one group already. */
  join(first: Joint, second: Joint, slope: number, shift: number, place: XmlElement): boolean {
    const [a, b] = [this.#leadOf(first), this.#leadOf(second)];
    if (a.leader === b.leader) return false;
    const multiplier = (slope * b.multiplier) / a.multiplier;
    const offset = (slope * b.offset + shift - a.offset) / a.multiplier;
    const rank = (joint: Joint): number => this.#joints.indexOf(joint) - (joint.isDriven ? this.#joints.length : 0);
    const [follower, lead]: [Joint, Lead] =
      rank(b.leader) < rank(a.leader)
        ? [a.leader, { leader: b.leader, multiplier, offset }]
        : [b.leader, { leader: a.leader, multiplier: 1 / multiplier, offset: (0 - offset) / multiplier + 0 }];
    this.#leads.set(follower, lead);
    // The follower's stops stop its leader.
    const ends = follower.range.map((end) => (end - lead.offset) / lead.multiplier + 0);
    const [lower, upper] = lead.leader.range;
    lead.leader.range = [Math.max(lower, Math.min(...ends)), Math.min(upper, Math.max(...ends))];
    if (lead.leader.range[0] <= lead.leader.range[1]) return true;
    throw invalidMjcf(
      place,
      `this equality cannot hold within the ranges of "${first.name}" and "${second.name}". Widen them.`,
    );
  }

  mark(): void {
    for (const joint of this.#leads.keys()) {
      const { leader, multiplier, offset } = this.#leadOf(joint);
      joint.mimic = { joint: leader.name, multiplier, offset };
    }
  }
}

function endsOf(spec: Spec, tree: BodyTree): Tie['ends'] {
  if (spec.text('site1') || spec.text('site2')) return [tree.sites.of(spec, 'site1'), tree.sites.of(spec, 'site2')];
  const first = tree.bodies.of(spec, 'body1');
  const second = spec.text('body2') ? tree.bodies.of(spec, 'body2') : tree.list[0];
  const anchor = { ...IDENTITY_POSE, position: spec.vector('anchor') };
  const anchorIn = (body: Body, owner: Body): Pose =>
    composePoses(invertPose(body.inWorld), composePoses(owner.inWorld, anchor));
  // The anchor of a connect is in the first body, and that of a weld in the second.
  if (spec.element.name === 'connect') {
    spec.require('anchor');
    return [
      { body: first, pose: anchor },
      { body: second, pose: anchorIn(second, first) },
    ];
  }
  const given = spec.numbers('relpose', [0, 1, 0, 0, 0, 0, 0]);
  const pose = given.slice(3).some(Boolean)
    ? { position: vec3(given), quaternion: unitQuat(given.slice(3), spec.element) }
    : anchorIn(first, second);
  return [
    { body: first, pose },
    { body: second, pose: anchor },
  ];
}

/** Linear equalities between two joints become mimics, which are marked on the joints. */
export function readEqualities(
  context: Context,
  tree: BodyTree,
  tendons: Tendons,
): { couplings: Coupling[]; ties: Tie[] } {
  const { root, defaults, isOn, notModelled } = context;
  const elements = isOn('equality') && isOn('constraint') ? entriesOf(root, 'equality') : [];
  const mimics = new Mimics(tree.list.flatMap(({ joints }) => joints));
  const names = new FreeNames([]);
  const [couplings, ties]: [Coupling[], Tie[]] = [[], []];
  for (const element of elements) {
    const { name: kind } = element;
    const spec = defaults.specOf(element, undefined, 'equality');
    if (!spec.flag('active', true)) {
      notModelled(
        'inactive',
        element,
        'Equalities that are not active are left out, and cannot be switched on.',
        'Use addConstraint when one is needed.',
      );
    } else if (kind === 'connect' || kind === 'weld') {
      const type = kind === 'weld' && spec.number('torquescale', 1) !== 0 ? 'weld' : 'point';
      const ends = endsOf(spec, tree);
      ties.push({ name: names.take(spec.text('name') ?? `${ends[0].body.name}_${kind}`), element, type, ends });
    } else if (kind === 'joint' || kind === 'tendon') {
      const follower = tendons.targetOf(spec, `${kind}1`);
      const leader = spec.text(`${kind}2`) ? tendons.targetOf(spec, `${kind}2`) : { terms: [] };
      const polynomial = spec.numbers('polycoef', [0, 1, 0, 0, 0], 1);
      const [shift, slope, ...higher] = polynomial;
      const references = [referenceOf(follower), referenceOf(leader)] as const;
      const isLinear = kind === 'joint' && leader.terms.length > 0 && slope !== 0 && !higher.some(Boolean);
      const offset = references[0] + shift - slope * references[1];
      if (isLinear && mimics.join(follower.terms[0].joint, leader.terms[0].joint, slope, offset, element)) continue;
      couplings.push({ follower: transmissionOf(follower), leader: transmissionOf(leader), references, polynomial });
    }
  }
  mimics.mark();
  return { couplings, ties };
}

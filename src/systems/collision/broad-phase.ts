import type { Pair, Part } from '../../components/bodies.ts';
import type { World } from '../../ecs/world.ts';
import { ContactPatch } from '../../geometry/contact-patch.ts';
import type { Solid } from '../../geometry/piece.ts';
import { FRAME_SIZE } from '../../math/frame.ts';
import { pairFilter } from './pair-filter.ts';

/** Contacts are sought this many steps' travel ahead, which leaves room for speeding up. */
export const LOOK_AHEAD = 1.5;
const LARGEST_ROAMING = 0.6;

/** A pair with its parts' places in `spheres`. */
export interface Neighbours extends Pair {
  readonly a: Part;
  sphereA: number;
  sphereB: number;
}

export const pairKey = (a: Part | undefined, b: Part): string => JSON.stringify([a?.name, b.name]);

/**
 * Lists the pairs worth looking at. Each part has a roomy zone, and the list stands until a part leaves its own. The
 * list only ever holds too many pairs, so its history never shows in the results.
 */
export class BroadPhase {
  groundPairs: Pair[] = [];
  neighbours: Neighbours[] = [];
  /** Per part: the centre and radius of all that it can reach within a step. */
  spheres = new Float64Array(0);
  /** Per ground pair: its part's bounds, as `flatBounds` gives them. */
  groundBounds: Float64Array = new Float64Array(0);
  readonly #world: World;
  readonly #dropped: (pair: Pair) => void;
  #zones = new Float64Array(0);
  #parts: Part[] = [];
  #bounds: Float64Array = new Float64Array(0);
  #revision = -1;

  constructor(world: World, dropped: (pair: Pair) => void) {
    this.#world = world;
    this.#dropped = dropped;
  }

  get isCurrent(): boolean {
    return this.#revision === this.#world.revision;
  }

  update(): void {
    if (!this.isCurrent) this.#listParts();
    else if (this.#measureParts()) this.#listPairs();
  }

  #listParts(): void {
    const { robots, props, settings, revision } = this.#world;
    const alone = robots.length === 1 && props.length === 0 && !settings.enableSelfCollision;
    this.#revision = revision;
    this.#parts = alone ? [] : this.#solidParts();
    this.#bounds = flatBounds(this.#parts);
    this.spheres = new Float64Array(4 * this.#parts.length);
    this.#zones = new Float64Array(4 * this.#parts.length);
    this.#measureParts();
    this.#listPairs();
  }

  #solidParts(): Part[] {
    return this.#world.parts.filter((part) => part.solid);
  }

  /** Returns whether any part left its zone, and gives each that did a new one. */
  #measureParts(): boolean {
    const { spheres } = this;
    const zones = this.#zones;
    const { transform, velocity, settings, step } = this.#world;
    const { frame } = transform;
    const { twist } = velocity;
    const parts = this.#parts;
    const bounds = this.#bounds;
    const halfMargin = settings.contactMargin / 2;
    let escaped = false;
    for (let i = 0, at = 0; i < parts.length; i++, at += 4) {
      const f = FRAME_SIZE * parts[i].entity;
      const t = 6 * parts[i].entity;
      const x = frame[f] * bounds[at] + frame[f + 1] * bounds[at + 1] + frame[f + 2] * bounds[at + 2];
      const y = frame[f + 3] * bounds[at] + frame[f + 4] * bounds[at + 1] + frame[f + 5] * bounds[at + 2];
      const z = frame[f + 6] * bounds[at] + frame[f + 7] * bounds[at + 1] + frame[f + 8] * bounds[at + 2];
      const vx = twist[t] + twist[t + 4] * z - twist[t + 5] * y;
      const vy = twist[t + 1] + twist[t + 5] * x - twist[t + 3] * z;
      const vz = twist[t + 2] + twist[t + 3] * y - twist[t + 4] * x;
      const radius = bounds[at + 3] + halfMargin + LOOK_AHEAD * step * Math.sqrt(vx * vx + vy * vy + vz * vz);
      const centreX = x + frame[f + 9];
      const centreY = y + frame[f + 10];
      const centreZ = z + frame[f + 11];
      spheres[at] = centreX;
      spheres[at + 1] = centreY;
      spheres[at + 2] = centreZ;
      spheres[at + 3] = radius;

      const dx = centreX - zones[at];
      const dy = centreY - zones[at + 1];
      const dz = centreZ - zones[at + 2];
      const room = zones[at + 3] - radius;
      if (room > 0 && dx * dx + dy * dy + dz * dz < room * room) continue;
      escaped = true;
      this.#renewZone(parts[i], at, Math.sqrt(dx * dx + dy * dy + dz * dz) + radius);
    }
    return escaped;
  }

  #renewZone({ owner }: Part, at: number, needed: number): void {
    const { spheres } = this;
    const zones = this.#zones;
    const ownRadius = this.#bounds[at + 3];
    // What an arm carries stays within reach, so a growing zone soon holds it for good.
    const tethered = owner.kind === 'robot' && owner.passiveJoints.length === 0;
    if (zones[at + 3] > 0 && (tethered || needed < ownRadius + LARGEST_ROAMING)) {
      zones[at + 3] = 1.3 * needed;
    } else {
      for (let k = at; k < at + 3; k++) zones[k] = spheres[k];
      zones[at + 3] = 1.2 * spheres[at + 3] + 4 * (spheres[at + 3] - ownRadius);
    }
  }

  #listPairs(): void {
    const mayCollide = pairFilter(this.#world, this.#world.settings.enableSelfCollision);
    const earlier = new Map([...this.groundPairs, ...this.neighbours].map((pair) => [pairKey(pair.a, pair.b), pair]));
    const pairOf = <A extends Part | undefined>(a: A, b: Part, sphereA: number, sphereB: number) => {
      const known = earlier.get(pairKey(a, b));
      const same = known && known.a === a && known.b === b;
      if (same) earlier.delete(pairKey(a, b));
      const pair = same ? known : { a, b, patch: new ContactPatch(), solids: undefined, touching: false };
      return Object.assign(pair as Pair & { a: A }, { sphereA, sphereB });
    };

    this.groundPairs = this.#solidParts()
      .filter((part) => mayCollide(undefined, part))
      .map((part) => pairOf(undefined, part, 0, 0));
    this.groundBounds = flatBounds(this.groundPairs.map(({ b }) => b));
    const parts = this.#parts;
    const radius = (index: number): number => (parts[index].solid as Solid).bounds.radius;
    this.neighbours = overlappingZones(this.#zones)
      .filter(([i, j]) => mayCollide(parts[i], parts[j]))
      // Motion is measured on b, so the smaller part gives the tighter bound.
      .map(([i, j]) => (radius(i) < radius(j) ? [j, i] : [i, j]))
      .map(([i, j]) => pairOf(parts[i], parts[j], 4 * i, 4 * j));
    for (const pair of earlier.values()) this.#dropped(pair);
  }
}

/** Per part: the centre, in its own frame, and the radius of its bounding sphere. */
function flatBounds(parts: readonly Part[]): Float64Array {
  const flat = new Float64Array(4 * parts.length);
  for (const [i, { solid }] of parts.entries()) {
    const { center, radius } = (solid as Solid).bounds;
    flat.set(center, 4 * i);
    flat[4 * i + 3] = radius;
  }
  return flat;
}

/** Sweep and prune along X. Gives index pairs, lower first, in sorted order. */
function overlappingZones(zones: Float64Array): [number, number][] {
  const start = (i: number): number => zones[4 * i] - zones[4 * i + 3];
  const order = Array.from({ length: zones.length / 4 }, (_, i) => i).sort((i, j) => start(i) - start(j));
  const pairs: [number, number][] = [];
  for (const [place, i] of order.entries()) {
    for (let next = place + 1; next < order.length && start(order[next]) <= zones[4 * i] + zones[4 * i + 3]; next++) {
      const j = order[next];
      if (spheresMeet(zones, 4 * i, 4 * j)) pairs.push([Math.min(i, j), Math.max(i, j)]);
    }
  }
  return pairs.sort((p, q) => p[0] - q[0] || p[1] - q[1]);
}

export function spheresMeet(spheres: Float64Array, a: number, b: number): boolean {
  const x = spheres[a] - spheres[b];
  const y = spheres[a + 1] - spheres[b + 1];
  const z = spheres[a + 2] - spheres[b + 2];
  const reach = spheres[a + 3] + spheres[b + 3];
  return x * x + y * y + z * z <= reach * reach;
}

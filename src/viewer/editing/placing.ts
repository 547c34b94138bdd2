// Where things go: onto the surface below them, and to a free place within the arm's reach.
import type { Cell, PropEntry } from '../../cell/cell.ts';
import type { Part } from '../../components/bodies.ts';
import { castRay, poseOf } from '../../engine/queries/world-queries.ts';
import { quatFromAxisAngle, rotate } from '../../math/pose.ts';
import { add, subtract, type Vec3, vec3 } from '../../math/vector.ts';
import { extentOf, middleOf, movedBy } from '../../model/extent.ts';
import type { Bounds } from '../../model/solid-inertia.ts';
import type { Simulation } from '../../simulation/simulation.ts';
import { lengthOf } from '../viewport/framing.ts';
import type { Editor } from './editor.ts';
import { withAdded } from './items.ts';

const DOWN: Vec3 = [0, 0, -1];
const UP: Vec3 = [0, 0, 1];
/** In metres. */
const [SKY, GAP] = [50, 0.02];
/** Along each side of a part's underside. */
const RAYS = 24;
/** Of an arm's length: where it works at ease. */
export const WORKING_SHARE = 0.42;

export const rounded = (point: readonly number[]): Vec3 => vec3(point.map((value) => Number(value.toFixed(6)) + 0));
const partOf = ({ context }: Simulation, name: string): Part => context.world.findPart(name) as Part;
const isDriven = ({ owner }: Part): boolean => owner.kind === 'robot' && !owner.spec.passive;

export function boxOf({ context }: Simulation, part: Part): Bounds {
  return extentOf(movedBy(poseOf(context.world, part), part.collisions.length > 0 ? part.collisions : part.visuals));
}

/** Seen from above. */
const overlap = (a: Bounds, b: Bounds, gap = 0): boolean =>
  [0, 1].every((i) => a.low[i] - gap < b.high[i] && b.low[i] - gap < a.high[i]);

export function lowestOf(sim: Simulation, name: string): number {
  const part = partOf(sim, name);
  return part.solid ? sim.getDistance(name, 'ground') : boxOf(sim, part).low[2];
}

/** The height of what is under a point; from within a solid, of its top. */
export function floorAt({ context: { world } }: Simulation, [x, y, z]: Vec3, parts: Part[]): number | undefined {
  const hit = castRay(world, [x, y, z], DOWN, 2 * SKY, parts);
  const isBuried = z < 0 || (hit && (hit.distance === 0 || hit.normal[2] < 0));
  return (isBuried ? castRay(world, [x, y, SKY], DOWN, 2 * SKY, parts) : hit)?.point[2];
}

/** How far a part can sink until it rests; below 0 where it must rise. An arm is no surface to rest on. */
function fallOf(sim: Simulation, name: string): number {
  const { world } = sim.context;
  const part = partOf(sim, name);
  const box = boxOf(sim, part);
  const others = world.parts.filter((other) => other !== part && !isDriven(other) && overlap(box, boxOf(sim, other)));
  const across = (axis: number, i: number) => box.low[axis] + ((i + 0.5) / RAYS) * (box.high[axis] - box.low[axis]);
  const underside = Array.from({ length: RAYS * RAYS }, (_, i) => {
    const from: Vec3 = [across(0, i % RAYS), across(1, Math.floor(i / RAYS)), box.low[2] - GAP];
    return castRay(world, from, UP, SKY, [part])?.point;
  }).filter((point) => point !== undefined);
  // The rays pass by the very lowest point.
  const lowest = lowestOf(sim, name);
  const [x, y] = underside.toSorted((a, b) => a[2] - b[2])[0] ?? middleOf(box);
  const falls = [...underside, [x, y, lowest]].map(
    ([x, y, z]) => z - (floorAt(sim, [x, y, box.high[2]], others) ?? -Infinity),
  );
  const least = Math.min(...falls);
  return Number.isFinite(least) ? least : 0;
}

/** The position at which the cell's part of that name rests on what is below it. */
export function landed(editor: Editor, cell: Cell, { name, position }: PropEntry): Promise<Vec3> {
  return editor.measure(cell, (sim) => rounded(subtract(vec3(position), [0, 0, fallOf(sim, name)])));
}

/** On rings round the chosen robot, beginning in front of it. */
function* placesRound(editor: Editor, sim: Simulation, ownRadius: number): Generator<Vec3> {
  const robot = sim.robots[editor.app.robotIndex] ?? sim;
  const { position, quaternion } = robot.context.robot.spec.base;
  const reach = Math.max(WORKING_SHARE * lengthOf(robot), 0.15, ownRadius + 0.15);
  for (let ring = 0; ; ring++) {
    for (let i = 0; i < 24; i++) {
      const turn = quatFromAxisAngle(UP, ((i % 2 ? -1 : 1) * Math.ceil(i / 2) * Math.PI) / 12);
      const place = add(position, rotate(turn, rotate(quaternion, [reach * (1 + ring / 4), 0, 0])));
      yield vec3(place.map((value) => Math.round(100 * value) / 100));
    }
  }
}

/** Adds a part where nothing is in its way, at rest. A loose one may go on a fixture. */
export async function withPlaced(editor: Editor, cell: Cell, entry: Omit<PropEntry, 'position'>): Promise<Cell> {
  const parked = { ...entry, position: [0, 0, SKY / 2] };
  const position = await editor.measure(withAdded(cell, 'props', parked), (sim) => {
    const part = partOf(sim, entry.name);
    const box = boxOf(sim, part);
    const [middle, size] = [middleOf(box), subtract(box.high, box.low)];
    const others = sim.context.world.parts
      .filter((other) => other !== part)
      .map((other) => ({ other, ...boxOf(sim, other) }));
    const bears = ({ other, low, high }: (typeof others)[number], at: Bounds) =>
      (!entry.fixed || high[2] <= 0) &&
      other.owner.kind !== 'robot' &&
      !other.moves &&
      [0, 1].every((i) => low[i] <= at.low[i] && at.high[i] <= high[i]);
    let tries = 0;
    for (const [x, y] of placesRound(editor, sim, size[0] / 2)) {
      const shift: Vec3 = [x - middle[0], y - middle[1], 0];
      const at = { low: add(box.low, shift), high: add(box.high, shift) };
      const near = others.filter((other) => overlap(at, other, GAP));
      const top = Math.max(0, ...near.filter((other) => bears(other, at)).map(({ high }) => high[2])) + size[2];
      const isFree = near.every((each) => bears(each, at) || (isDriven(each.other) && each.low[2] > top + GAP));
      if (isFree || ++tries > 500) return add(vec3(parked.position), shift);
    }
  });
  const above = { ...parked, position: position as Vec3 };
  return withAdded(cell, 'props', { ...above, position: await landed(editor, withAdded(cell, 'props', above), above) });
}

/** How far along y a copy of these bodies must go to stand clear of all that is at their height. */
export function clearShift(sim: Simulation, names: readonly string[]): number {
  const boxes = sim.context.world.parts.map((part) => ({ name: part.name, ...boxOf(sim, part) }));
  const own = boxes.filter(({ name, low }) => names.includes(name) && Number.isFinite(low[0]));
  if (own.length === 0) return 0.5;
  const low = vec3([0, 1, 2].map((i) => Math.min(...own.map((box) => box.low[i]))));
  const high = vec3([0, 1, 2].map((i) => Math.max(...own.map((box) => box.high[i]))));
  // What surrounds the original, such as its bin, is not in the way.
  const isAround = (box: (typeof boxes)[number]) => !names.includes(box.name) && overlap({ low, high }, box);
  const level = boxes.filter((box) => box.high[2] > low[2] + 1e-3 && box.low[2] < high[2] && !isAround(box));
  const step = Math.ceil(100 * (high[1] - low[1] + GAP) - 1e-6) / 100;
  for (let shift = step; ; shift += step) {
    const moved = { low: add(low, [0, shift, 0]), high: add(high, [0, shift, 0]) };
    if (!level.some((box) => overlap(moved, box))) return shift;
  }
}

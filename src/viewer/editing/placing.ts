// Where things go: onto the surface below them, and to a free place within the arm's reach.
import type { Cell, PropEntry } from '../../cell/cell.ts';
import type { Part } from '../../components/bodies.ts';
import { castRay, poseOf } from '../../engine/queries/world-queries.ts';
import { quatFromAxisAngle, rotate } from '../../math/pose.ts';
import { add, subtract, type Vec3, vec3 } from '../../math/vector.ts';
import { extentOf, middleOf, movedBy } from '../../model/extent.ts';
import type { Bounds } from '../../model/solid-inertia.ts';
import type { RobotHandle } from '../../simulation/robot-handle.ts';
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
/** Of places round an arm, and how many of the best are within its reach. */
const [RINGS, NEAR_PLACES] = [40, 30];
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

/** Whether a fixture, a part or a mechanism is under it. */
export function isBorne(sim: Simulation, name: string): boolean {
  const part = partOf(sim, name);
  const others = sim.context.world.parts.filter((other) => other !== part && !isDriven(other));
  return floorAt(sim, middleOf(boxOf(sim, part)), others) !== undefined;
}

/** How far a part can sink until it rests; below 0 where it must rise. An arm is no surface to rest on. */
function fallOf(sim: Simulation, name: string, floor: number): number {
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
    ([x, y, z]) => z - (floorAt(sim, [x, y, box.high[2]], others) ?? floor),
  );
  const least = Math.min(...falls);
  return Number.isFinite(least) ? least : 0;
}

/** The position at which the cell's part of that name rests on what is below it, or with no ground, at `floor`. */
export function landed(editor: Editor, cell: Cell, { name, position }: PropEntry, floor = -Infinity): Promise<Vec3> {
  return editor.measure(cell, (sim) => rounded(subtract(vec3(position), [0, 0, fallOf(sim, name, floor)])));
}

/** Round the arm, the best first: in front of it, and no farther than it works at ease. */
function placesRound(arm: RobotHandle, ownRadius: number): Vec3[] {
  const { position, quaternion } = arm.context.robot.spec.base;
  const reach = Math.max(WORKING_SHARE * lengthOf(arm), ownRadius + 0.15);
  const steps = Array.from({ length: RINGS * 24 }, (_, i) => ({ ring: Math.floor(i / 24), turn: (i % 24) - 12 }));
  const costOf = ({ ring, turn }: (typeof steps)[number]) => Math.abs(turn) + 2.1 * ring;
  return steps
    .sort((a, b) => costOf(a) - costOf(b))
    .map(({ ring, turn }) => {
      const ahead = rotate(quaternion, [reach * (1 + ring / 8), 0, 0]);
      return add(position, rotate(quatFromAxisAngle(UP, (turn * Math.PI) / 12), ahead));
    });
}

/** How far a part must shift, level, for nothing to be in its way. A loose one goes on a table or a belt, if there is one. */
function shiftToFreePlace(sim: Simulation, arm: RobotHandle, part: Part): Vec3 {
  const box = boxOf(sim, part);
  const [middle, size] = [middleOf(box), subtract(box.high, box.low)];
  const others = sim.context.world.parts
    .filter((other) => other !== part)
    .map((other) => ({ other, ...boxOf(sim, other) }));
  const isFlat = ({ other, low, high }: (typeof others)[number]) =>
    other.owner.kind !== 'robot' &&
    !other.moves &&
    (floorAt(sim, middleOf({ low, high }).with(2, SKY / 4) as Vec3, [other]) ?? 0) > high[2] - 1e-3;
  const bearers = others.filter((each) => (part.moves || each.high[2] <= 0) && isFlat(each));
  const judge = ([x, y]: Vec3) => {
    const shift: Vec3 = [Math.round(100 * x) / 100 - middle[0], Math.round(100 * y) / 100 - middle[1], 0];
    const at = { low: add(box.low, shift), high: add(box.high, shift) };
    const under = bearers.filter(({ low, high }) => [0, 1].every((i) => low[i] <= at.low[i] && at.high[i] <= high[i]));
    const top = Math.max(0, ...under.map(({ high }) => high[2])) + size[2];
    const isClearOf = (each: (typeof others)[number]) =>
      !overlap(at, each, GAP) || under.includes(each) || (isDriven(each.other) && each.low[2] > top + GAP);
    return { shift, isFree: others.every(isClearOf), isBorne: under.length > 0 };
  };
  const places = placesRound(arm, size[0] / 2).map(judge);
  const free = places.filter(({ isFree }) => isFree);
  return (free.slice(0, NEAR_PLACES).find(({ isBorne }) => isBorne) ?? free[0] ?? places[places.length - 1]).shift;
}

/** Adds a part where nothing is in its way, at rest. */
export async function withPlaced(editor: Editor, cell: Cell, entry: Omit<PropEntry, 'position'>): Promise<Cell> {
  const parked = { ...entry, position: vec3([0, 0, SKY / 2]) };
  const shift = await editor.measure(withAdded(cell, 'props', parked), (sim) =>
    shiftToFreePlace(sim, sim.robots[editor.armIndex], partOf(sim, entry.name)),
  );
  const above = { ...parked, position: add(parked.position, shift) };
  const position = await landed(editor, withAdded(cell, 'props', above), above, 0);
  return withAdded(cell, 'props', { ...above, position });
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

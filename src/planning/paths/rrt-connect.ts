// RRT-Connect (Kuffner and LaValle, 2000): a tree from each end, each grown in turn towards the other's newest node.

import { clamp } from '../../math/elementary.ts';
import type { Random } from '../../math/random.ts';
import { TURN } from '../reaching/pose-solver.ts';
import { between, distance, type JointBounds, line, type Point, type Segment } from '../trajectories/curve.ts';

/** The share of a segment, from its start, that is free. 1 means all of it. */
export type Sweep = (segment: Segment) => number;

interface Node {
  readonly q: Point;
  readonly parent?: Node;
  /** The whole turns by which the parent, and all its branch, had to be moved to grow this node. */
  readonly shift?: Point;
  /** In a tree whose branches may be so moved: the box around the branch from the root to here. */
  readonly box?: JointBounds;
}

type Shift = (node: Node, target: Point) => Point | undefined;

/** The longest step towards a random point. */
const RANGE = 1.5;
/** A blocked step keeps this share of its free part, since a node against an obstacle is hard to grow from. */
const KEPT = 0.7;
const SHORTEST_STEP = 0.02;
/** The share of samples drawn around a node. They lead a tree out of a tight spot, which far samples seldom do. */
const LOCAL_SHARE = 0.5;

/**
 * Corners of a free path, or undefined once `budget` random points have been tried. The `turning` joints may end any
 * whole turns from the goal. A turn changes nothing but the angle, so one tree serves all those goals: each branch
 * stands for every copy of it that lies within the bounds.
 */
export function connect(
  start: Point,
  goal: Point,
  bounds: JointBounds,
  sweep: Sweep,
  budget: number,
  random: Random,
  turning: readonly number[] = [],
): Point[] | undefined {
  if (sweep(line(start, goal)) === 1) return [start, goal];
  const box = turning.length > 0 ? { lower: goal, upper: goal } : undefined;
  const trees: Node[][] = [[{ q: start }], [{ q: goal, box }]];
  const shiftOf: Shift = (node, target) => node.box && nearestCopy(node.q, node.box, target, turning, bounds);
  for (let sample = 0; sample < budget; sample++) {
    // The smaller tree is the one that is hemmed in, and gets three turns in four.
    const smaller = trees[0].length <= trees[1].length ? 0 : 1;
    const side = sample % 4 === 3 ? 1 - smaller : smaller;
    const grown = grow(trees[side], draw(trees[side], bounds, random), RANGE, sweep, shiftOf);
    const met = grown && grow(trees[1 - side], grown.q, Infinity, sweep, shiftOf);
    if (!grown || met?.q !== grown.q) continue;
    const path = [...branch(grown).reverse(), ...branch(met).slice(1)];
    return side === 0 ? path : path.reverse();
  }
  return undefined;
}

function draw(tree: Node[], { lower, upper }: JointBounds, random: Random): Point {
  if (random.next() >= LOCAL_SHARE) return lower.map((least, i) => random.between(least, upper[i]));
  const { q } = tree[Math.floor(random.next() * tree.length)];
  const spread = random.between(0.1, 1);
  return q.map((value, i) => random.between(Math.max(lower[i], value - spread), Math.min(upper[i], value + spread)));
}

const moved = (q: Point, shift: Point | undefined): Point => (shift ? q.map((value, i) => value + shift[i]) : q);

/** The whole turns that bring q nearest the target while its branch's `box` stays within the bounds. */
function nearestCopy(
  q: Point,
  box: JointBounds,
  target: Point,
  turning: readonly number[],
  bounds: JointBounds,
): Point {
  const shift = q.map(() => 0);
  for (const i of turning) {
    const fewest = Math.min(0, Math.ceil((bounds.lower[i] - box.lower[i]) / TURN));
    const most = Math.max(0, Math.floor((bounds.upper[i] - box.upper[i]) / TURN));
    shift[i] = TURN * clamp(Math.round((target[i] - q[i]) / TURN), fewest, most);
  }
  return shift;
}

/** The new node, if there is room for one. Its `q` is `target` itself if that was reached. */
function grow(tree: Node[], target: Point, range: number, sweep: Sweep, shiftOf: Shift): Node | undefined {
  let [parent, gap] = [tree[0], Infinity];
  for (const node of tree) {
    const apart = distance(moved(node.q, shiftOf(node, target)), target);
    if (apart >= gap) continue;
    parent = node;
    gap = apart;
  }
  const shift = shiftOf(parent, target);
  const from = moved(parent.q, shift);
  const end = gap <= range ? target : between(from, target, range / gap);
  const free = sweep(line(from, end));
  if (free < 1 && KEPT * free * Math.min(gap, range) < SHORTEST_STEP) return undefined;
  const q = free === 1 ? end : between(from, end, KEPT * free);
  const box = parent.box && {
    lower: moved(parent.box.lower, shift).map((least, i) => Math.min(least, q[i])),
    upper: moved(parent.box.upper, shift).map((most, i) => Math.max(most, q[i])),
  };
  const node = { q, parent, shift, box };
  tree.push(node);
  return node;
}

function branch(tip: Node): Point[] {
  const points: Point[] = [];
  let shift: Point | undefined;
  for (let node: Node | undefined = tip; node; node = node.parent) {
    points.push(moved(node.q, shift));
    shift = node.shift && moved(node.shift, shift);
  }
  return points;
}

// RRT-Connect (Kuffner and LaValle, 2000): a tree from each end, each grown in turn towards the other's newest node.
import type { Random } from '../../math/random.ts';
import { between, distance, type JointBounds, line, type Point, type Segment } from '../trajectories/curve.ts';

/** The share of a segment, from its start, that is free. 1 means all of it. */
export type Sweep = (segment: Segment) => number;

interface Node {
  readonly q: Point;
  readonly parent?: Node;
}

/** The longest step towards a random point. */
const RANGE = 1.5;
/** A blocked step keeps this share of its free part, since a node against an obstacle is hard to grow from. */
const KEPT = 0.7;
const SHORTEST_STEP = 0.02;
/** The share of samples drawn around a node. They lead a tree out of a tight spot, which far samples seldom do. */
const LOCAL_SHARE = 0.5;

/** Corners of a free path, or undefined once `budget` random points have been tried. */
export function connect(
  start: Point,
  goal: Point,
  bounds: JointBounds,
  sweep: Sweep,
  budget: number,
  random: Random,
): Point[] | undefined {
  if (sweep(line(start, goal)) === 1) return [start, goal];
  const trees: Node[][] = [[{ q: start }], [{ q: goal }]];
  for (let sample = 0; sample < budget; sample++) {
    // The smaller tree is the one that is hemmed in, and gets three turns in four.
    const smaller = trees[0].length <= trees[1].length ? 0 : 1;
    const side = sample % 4 === 3 ? 1 - smaller : smaller;
    const grown = grow(trees[side], draw(trees[side], bounds, random), RANGE, sweep);
    const met = grown && grow(trees[1 - side], grown.q, Infinity, sweep);
    if (!grown || met?.q !== grown.q) continue;
    const path = [...branch(grown).reverse(), ...branch(met.parent)];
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

/** The new node, if there is room for one. Its `q` is `target` itself if that was reached. */
function grow(tree: Node[], target: Point, range: number, sweep: Sweep): Node | undefined {
  let [parent, gap] = [tree[0], Infinity];
  for (const node of tree) {
    const apart = distance(node.q, target);
    if (apart >= gap) continue;
    parent = node;
    gap = apart;
  }
  const end = gap <= range ? target : between(parent.q, target, range / gap);
  const free = sweep(line(parent.q, end));
  if (free < 1 && KEPT * free * Math.min(gap, range) < SHORTEST_STEP) return undefined;
  const node = { q: free === 1 ? end : between(parent.q, end, KEPT * free), parent };
  tree.push(node);
  return node;
}

function branch(tip: Node | undefined): Point[] {
  const points: Point[] = [];
  for (let node = tip; node; node = node.parent) points.push(node.q);
  return points;
}

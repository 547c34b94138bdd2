// The descent through two trees of boxes, in WebAssembly SIMD. A vector's first three lanes are x, y and z, or the
// values along a box's three axes. All is in the frame of a's owner.
import { of, type Routine, type Value } from '../wasm/language.ts';

/** In bytes. `x`, `y` and `z` hold that component of each axis. `children` is the first one's address. */
export const NODE = { centre: 0, radius: 12, x: 16, y: 32, z: 48, half: 64, children: 76, size: 80 };
export const LEAF = -1;
export const NOT_COPIED = 0;

/** In bytes: two nodes' addresses, and their score. */
export const PAIR = { a: 0, b: 4, score: 8, size: 16 };

/** In bytes, at the start of the memory. */
export const SEARCH = {
  /** b's frame in a's as four columns, at the start of an interval and at its end. */
  from: 0,
  to: 64,
  /** What boxes grow by. */
  growth: 128,
  /** A bound on the turn within the interval, its start, and its length. */
  turn: 132,
  start: 136,
  length: 140,
  limit: 144,
  /** The least score that was passed over. */
  passed: 148,
  /** The address of the last pair that waits, or of the place before the first. */
  top: 152,
  stack: 160,
};

const shared = (offset: number): Value => of('i32', 0).loadSpread(offset);
const lanesOf = (f: Routine, vector: Value): Value[] => [0, 1, 2].map((k) => f.let(vector.pick(k, k, k, k)));
const combine = (vectors: Value[], weights: Value[]): Value =>
  weights.map((weight, k) => vectors[k].mul(weight)).reduce((sum, term) => sum.add(term));
const threeAt = (address: Value, offset: number): Value[] => [0, 4, 8].map((k) => address.loadSpread(offset + k));
const fold = (f: Routine, vector: Value, how: 'min' | 'max'): Value =>
  f.let(lanesOf(f, f.let(vector)).reduce((x, y) => x[how](y)));

/** A box where it stands: its centre, and the x, y and z of its axes. */
interface Box {
  readonly node: Value;
  readonly centre: Value;
  readonly axes: Value[];
}

/** With a `frame`, it is carried to there. */
function boxAt(f: Routine, node: Value, frame?: number): Box {
  const axes = [NODE.x, NODE.y, NODE.z].map((at) => f.let(node.load('f32x4', at)));
  if (frame === undefined) return { node, centre: f.let(node.load('f32x4', NODE.centre)), axes };
  const columns = [0, 16, 32, 48].map((offset) => of('i32', 0).load('f32x4', frame + offset));
  const rowAt = (row: number): Value[] => [0, 16, 32].map((column) => shared(frame + column + row));
  return {
    node,
    centre: f.let(combine(columns, threeAt(node, NODE.centre)).add(columns[3])),
    axes: [0, 4, 8].map((row) => f.let(combine(axes, rowAt(row)))),
  };
}

/** For a's axes and then b's: the way from a's centre to b's. */
function offsetsOf(f: Routine, a: Box, b: Box): Value[] {
  const way = lanesOf(f, f.let(b.centre.sub(a.centre)));
  return [a, b].map(({ axes }) => f.let(combine(axes, way)));
}

/** The offsets at which the boxes would touch. */
function spansOf(f: Routine, a: Box, b: Box): Value[] {
  const others = b.axes.map((components) => lanesOf(f, components));
  const ofAxis = (k: number): Value[] => others.map((components) => components[k]);
  const cosines = [0, 1, 2].map((k) => f.let(combine(a.axes, ofAxis(k)).abs()));
  const low = f.let(cosines[0].mix(cosines[1], 0, 4, 1, 5));
  const high = cosines[0].mix(cosines[1], 2, 6, 3, 7);
  const transposed = [
    low.mix(cosines[2], 0, 1, 4, 4),
    low.mix(cosines[2], 2, 3, 5, 5),
    high.mix(cosines[2], 0, 1, 6, 6),
  ];
  const shadows = [combine(cosines, threeAt(b.node, NODE.half)), combine(transposed, threeAt(a.node, NODE.half))];
  return [a, b].map(({ node }, side) =>
    f.let(shadows[side].add(node.load('f32x4', NODE.half).add(shared(SEARCH.growth)))),
  );
}

/** A lower bound on the gap. */
function gapOf(f: Routine, nodeA: Value, nodeB: Value): Value {
  const [a, b] = [boxAt(f, nodeA), boxAt(f, nodeB, SEARCH.from)];
  const offsets = offsetsOf(f, a, b).map((offset) => f.let(offset.abs()));
  const gaps = spansOf(f, a, b).map((span, side) => offsets[side].sub(span));
  return fold(f, gaps[0].max(gaps[1]), 'max');
}

/** When the boxes may first overlap: once no axis parts them any more. Each gap is taken to change steadily. */
function entryOf(f: Routine, nodeA: Value, nodeB: Value): Value {
  const [a, b] = [boxAt(f, nodeA), boxAt(f, nodeB, SEARCH.from)];
  const [early, late] = [offsetsOf(f, a, b), offsetsOf(f, a, boxAt(f, nodeB, SEARCH.to))];
  const [zero, one] = [f.let(of('f32x4', 0)), f.let(of('f32x4', 1))];
  let [entry, exit] = [zero, one];
  for (const [side, span] of spansOf(f, a, b).entries()) {
    const widening = f.let(shared(SEARCH.turn).mul([nodeB, nodeA][side].loadSpread(NODE.radius)));
    const change = f.let(late[side].sub(early[side]));
    // On either side, room + time × rate must stay above zero.
    for (const how of ['add', 'sub'] as const) {
      const rate = f.let(widening[how](change));
      const time = f.let(span[how](early[side]).div(zero.sub(rate)));
      const opens = f.let(zero.below(rate));
      entry = entry.max(opens.choose(time, zero));
      exit = exit.min(opens.choose(one, time));
    }
  }
  const [first, last] = [fold(f, entry, 'max'), fold(f, exit, 'min')];
  return first.atMost(last).choose(first.mul(shared(SEARCH.length)).add(shared(SEARCH.start)), Infinity);
}

/**
 * Takes pairs off the stack, splits the larger box of each, and puts the better half on top. It stops with the pair on
 * top if both its boxes are leaves, or if the children that it needs have not been copied.
 */
function descend(f: Routine, scoreOf: typeof gapOf): void {
  const memory = of('i32', 0);
  const top = f.let(memory.load('i32', SEARCH.top));
  const limit = f.let(shared(SEARCH.limit));
  const passed = f.let(shared(SEARCH.passed));
  const goesOn = f.let(of('i32', 1));
  const push = (a: Value, b: Value, score: Value): void => {
    const isKept = f.let(score.below(limit));
    f.store(top, PAIR.size + PAIR.a, a);
    f.store(top, PAIR.size + PAIR.b, b);
    f.storeLane(top, PAIR.size + PAIR.score, score);
    f.set(top, top.add(isKept.bits().and(1).mul(PAIR.size)));
    f.set(passed, isKept.choose(passed, passed.min(score)));
  };
  f.while(of('i32', SEARCH.stack).below(top).and(goesOn), [], () => {
    const isWanted = f.let(top.loadSpread(PAIR.score).below(limit).bits());
    const [a, b] = [PAIR.a, PAIR.b].map((side) => f.let(top.load('i32', side)));
    const [childA, childB] = [a, b].map((node) => f.let(node.load('i32', NODE.children)));
    const isLarger = b.load('f32', NODE.radius).below(a.load('f32', NODE.radius));
    const splitsA = f.let(childB.below(0).or(of('i32', LEAF).below(childA).and(isLarger)));
    f.set(goesOn, of('i32', NOT_COPIED).below(splitsA.choose(childA, childB)).or(isWanted.isZero()));
    f.set(top, top.sub(goesOn.mul(PAIR.size)));
    f.if(goesOn.mul(isWanted), () => {
      const halves = [0, NODE.size].map((offset) => {
        const [first, second] = [splitsA.choose(childA.add(offset), a), splitsA.choose(b, childB.add(offset))];
        const nodes = [f.let(first), f.let(second)];
        return [...nodes, f.let(scoreOf(f, nodes[0], nodes[1]))];
      });
      const isSecondBetter = f.let(halves[1][2].below(halves[0][2]).bits());
      for (const [one, other] of [halves, halves.toReversed()]) {
        const [first, second, score] = one.map((value, k) => f.let(isSecondBetter.choose(value, other[k])));
        push(first, second, score);
      }
    });
  });
  f.store(memory, SEARCH.top, top);
  f.storeLane(memory, SEARCH.passed, passed);
}

export const descendByGap = (f: Routine): void => descend(f, gapOf);
export const descendByTime = (f: Routine): void => descend(f, entryOf);

import type { Random } from '../../math/random.ts';
import {
  between,
  blend,
  Curve,
  distance,
  intervalOf,
  line,
  type Point,
  SAME_PLACE,
  type Segment,
} from '../trajectories/curve.ts';
import type { Sweep } from './rrt-connect.ts';

const SHORTCUTS = 40;
/** A shortcut must save this share of the whole path, or it only adds corners. */
const LEAST_SAVING = 0.01;
/** A blend this small strays less from its corner than distances can be measured. */
const SMALLEST_BLEND = 1e-6;

/** Cuts out the detours of a free path, and keeps it free. */
export function shorten(path: readonly Point[], sweep: Sweep, random: Random): Point[] {
  let points = skipCorners(path, sweep);
  for (let attempt = 0; attempt < SHORTCUTS && points.length > 2; attempt++) {
    const covered = lengthsAlong(points);
    const length = covered[covered.length - 1];
    const [from, to] = [random.next(), random.next()].sort((a, b) => a - b).map((share) => share * length);
    const [first, last] = [from, to].map((place) => intervalOf(covered, place));
    const pointAt = (place: number, k: number): Point =>
      between(points[k], points[k + 1], (place - covered[k]) / (covered[k + 1] - covered[k]));
    const [entry, exit] = [pointAt(from, first), pointAt(to, last)];
    // Every other attempt straightens one joint alone, which removes the needless turns of a wrist.
    const joint = attempt % 2 === 0 ? undefined : Math.floor(random.next() * entry.length);
    const inner = (joint === undefined ? [] : points.slice(first + 1, last + 1)).map((point, k) => {
      const straight = between(entry, exit, (covered[first + 1 + k] - from) / (to - from));
      return point.map((value, i) => (i === joint ? straight[i] : value));
    });
    const shortcut = [entry, ...inner, exit];
    if (to - from - lengthsAlong(shortcut)[shortcut.length - 1] < LEAST_SAVING * length) continue;
    if (!shortcut.slice(1).every((point, k) => sweep(line(shortcut[k], point)) === 1)) continue;
    points = [...points.slice(0, first + 1), ...shortcut, ...points.slice(last + 1)];
  }
  return skipCorners(points, sweep);
}

function lengthsAlong(points: readonly Point[]): number[] {
  const covered = [0];
  for (let k = 1; k < points.length; k++) covered.push(covered[k - 1] + distance(points[k - 1], points[k]));
  return covered;
}

/** Goes from each corner straight to a later one, as far ahead as halving finds. */
function skipCorners(points: readonly Point[], sweep: Sweep): Point[] {
  const kept = [points[0]];
  for (let at = 0; at < points.length - 1; ) {
    let stride = points.length - 1 - at;
    while (stride > 1 && sweep(line(points[at], points[at + stride])) < 1) stride = Math.ceil(stride / 2);
    at += stride;
    if (kept.length > 1 && distance(points[at], kept[kept.length - 1]) < SAME_PLACE) kept.pop();
    kept.push(points[at]);
  }
  return kept;
}

/** Rounds each corner as widely as is free, so that the robot need not stop there. */
export function roundCorners(points: readonly Point[], sweep: Sweep): Curve {
  const segments: Segment[] = [];
  let reached = points[0];
  for (let k = 1; k < points.length - 1; k++) {
    const [before, corner, after] = [points[k - 1], points[k], points[k + 1]];
    const [arriving, leaving] = [distance(before, corner), distance(corner, after)];
    const blendOf = (size: number): Segment =>
      blend(between(corner, before, size / arriving), corner, between(corner, after, size / leaving));
    // Just under half, which leaves a little of each line between two blends.
    let size = 0.49 * Math.min(arriving, leaving);
    while (size > SMALLEST_BLEND && sweep(blendOf(size)) < 1) size /= 2;
    const rounded = blendOf(size);
    segments.push(line(reached, rounded.controls[0]), rounded);
    reached = rounded.controls[3];
  }
  return new Curve([...segments, line(reached, points[points.length - 1])]);
}

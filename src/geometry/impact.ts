// When the couple's true shapes first run into each other along a timeline. An axis that parts them at both ends of an
// interval parts them throughout. Where it fails, time moves on to that moment, and a new axis is found there.
import { copyValues, dot3, normalize3 } from '../math/buffers.ts';
import { transformByFrame, transformIntoFrame } from '../math/frame.ts';
import { APPROACH_GAP, APPROACH_POINT, approach, hasNormal } from './approach.ts';
import { CLEAR, couple, NEAR } from './couple.ts';
import { separation } from './piece.ts';
import type { Timeline } from './timeline.ts';

const MOST_ADVANCES = 24;
/** A contact that lasts is looked at again where it is no deeper than this, and its normal has turned less than this. */
const DEEPEST_LOOK = 1e-3;
const LEAST_COSINE = 0.8;

const kept = new Float64Array(3);
const motion = new Float64Array(3);

const gapAt = (r: Float64Array): number => separation(couple.a, couple.b, r, approach, 0);

export interface ImpactQuery {
  readonly timeline: Timeline;
  /** How much deeper than at first the pieces may sink. */
  tolerance: number;
  /** A later impact is of no interest. */
  latest: number;
}

/**
 * Searches the intervals after mark `first` up to mark `last`, from the guess in `approach`. Returns the time, with
 * the normal in `approach`, or Infinity. `isHeld` says that the solver already has a contact of this couple.
 */
export function findImpact(query: ImpactQuery, first: number, last: number, isHeld: boolean): number {
  const { timeline, tolerance } = query;
  let time = first / timeline.intervals;
  let gap = hasNormal() ? gapAt(timeline.mark(first)) : -Infinity;
  if (gap < -tolerance - (isHeld ? NEAR : 0)) {
    couple.measure(timeline.mark(first), isHeld);
    gap = approach[APPROACH_GAP];
  }
  let floor = Math.min(gap, 0) - tolerance;
  // Between turning bodies an axis soon fails although they stay apart, and time would only creep on.
  let creeps = false;
  for (let mark = first + 1; mark <= last; mark++) {
    const end = mark / timeline.intervals;
    for (let advance = 0; time < end; advance++) {
      const endGap = gapAt(timeline.mark(mark));
      if (endGap >= floor) {
        time = end;
        gap = endGap;
      } else if (advance === MOST_ADVANCES) {
        return couple.admits(timeline.at(time), approach, 0) ? time : Infinity;
      } else if (creeps || (isHeld && gap < NEAR)) {
        time = lookAgain(timeline, time, end);
        gap = approach[APPROACH_GAP];
        creeps &&= gap < 2 * DEEPEST_LOOK;
        if (gap < floor) return couple.admits(timeline.at(time), approach, 0) ? time : Infinity;
      } else {
        time = findCrossing(timeline, time, gap - floor, end, endGap - floor, floor);
        if (time > query.latest) return Infinity;
        const r = timeline.at(time);
        couple.measure(r, true);
        creeps = approach[APPROACH_GAP] > Math.max(0.7 * gap, floor + NEAR);
        gap = approach[APPROACH_GAP];
        if (isHeld || gap > floor + NEAR) continue;
        if (!chooseWay(r, timeline.mark(mark))) return Infinity;
        gap = gapAt(r);
        floor = Math.min(floor, gap - tolerance);
        if (gapAt(timeline.mark(mark)) < floor) return time;
      }
    }
  }
  return Infinity;
}

/** When the gap along the normal falls to `floor`, from its heights above that at two times. */
function findCrossing(
  timeline: Timeline,
  start: number,
  above: number,
  end: number,
  below: number,
  floor: number,
): number {
  let [early, late, high, low] = [start, end, above, below];
  for (let turn = 0; turn < 40 && high > NEAR / 4; turn++) {
    const time = turn % 3 === 2 ? (early + late) / 2 : early + ((late - early) * high) / (high - low);
    const height = gapAt(timeline.at(time)) - floor;
    if (height > -NEAR / 4) {
      early = time;
      high = height;
    } else {
      late = time;
      low = height;
    }
  }
  return early;
}

/** Measures a lasting contact as late as it is still the same one, and returns that time. */
function lookAgain(timeline: Timeline, start: number, end: number): number {
  copyValues(kept, 0, approach, 0, 3);
  const deepest = Math.min(0, gapAt(timeline.at(start))) - DEEPEST_LOOK;
  for (let time = end, turn = 0; ; time = (start + time) / 2, turn++) {
    copyValues(approach, 0, kept, 0, 3);
    couple.measure(timeline.at(time), true);
    if (turn === 8 || (dot3(approach, 0, kept, 0) > LEAST_COSINE && approach[APPROACH_GAP] > deepest)) return time;
  }
}

/**
 * Of the normals that part touching pieces, takes the one that the rest of the motion offends least: if any lets them
 * pass, they only graze. Returns false if a mesh admits none.
 */
function chooseWay(now: Float64Array, later: Float64Array): boolean {
  if (couple.a.kind === 'ground') return couple.admits(now, approach, 0);
  couple.listWays(now);
  // Along an edge or a rod no side gives the way, but it is square to the motion.
  transformIntoFrame(motion, 0, now, 0, approach, APPROACH_POINT);
  transformByFrame(motion, 0, later, 0, motion, 0);
  for (let k = 0; k < 3; k++) motion[k] -= approach[APPROACH_POINT + k];
  const along = normalize3(motion, 0) ? dot3(motion, 0, approach, 0) : 1;
  for (let k = 0; k < 3; k++) motion[k] = approach[k] - along * motion[k];
  const sides = couple.wayCount;
  if (along * along < 0.99 && normalize3(motion, 0)) couple.addWay(now, motion);

  let widest = couple.admits(now, approach, 0) ? gapAt(later) : -Infinity;
  const { ways, a, b } = couple;
  for (let at = 0; at < 4 * couple.wayCount; at += 4) {
    const gap = separation(a, b, later, ways, at);
    // That last way always looks harmless, so it counts only where nothing truer is as good.
    if (gap <= widest + (at < 4 * sides ? 0 : NEAR) || !(gap > CLEAR || couple.admits(now, ways, at))) continue;
    widest = gap;
    copyValues(approach, 0, ways, at, 3);
  }
  return widest > -Infinity;
}

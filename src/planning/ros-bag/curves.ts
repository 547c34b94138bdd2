// A joint's position over time, from its track in a bag.
import { unwrapped } from '../trajectory-csv/trajectory-csv-resample.ts';
import type { JointTopic, Track } from './joint-topic.ts';

/** Level before its first time and after its last. It is asked for times that rise. */
export interface JointCurve {
  readonly first: number;
  readonly last: number;
  at(time: number): number;
}

/** In seconds, for a velocity by differences. */
const NUDGE = 1e-6;

interface Knot {
  readonly time: number;
  readonly position: number;
  /** NaN where there is none. */
  readonly velocity: number;
  readonly acceleration: number;
}

/** A line; with both velocities a cubic; with the accelerations too a quintic. ROS's trajectory controller does the same. */
function between(a: Knot, b: Knot, time: number): number {
  const span = b.time - a.time;
  const s = (time - a.time) / span;
  const [rise, v0, v1] = [b.position - a.position, a.velocity * span, b.velocity * span];
  const [a0, a1] = [a.acceleration * span * span, b.acceleration * span * span];
  if (!Number.isFinite(v0 + v1)) return a.position + s * rise;
  if (!Number.isFinite(a0 + a1)) return a.position + s * (v0 + s * (3 * rise - 2 * v0 - v1 + s * (v0 + v1 - 2 * rise)));
  const third = 10 * rise - 6 * v0 - 4 * v1 - (3 * a0 - a1) / 2;
  const fourth = -15 * rise + 8 * v0 + 7 * v1 + (3 * a0 - 2 * a1) / 2;
  const fifth = 6 * rise - 3 * (v0 + v1) - (a0 - a1) / 2;
  return a.position + s * (v0 + s * (a0 / 2 + s * (third + s * (fourth + s * fifth))));
}

/** Straight from each state to the next. `times` has each message's. */
export function measuredCurve({ messages, positions }: Track, times: readonly number[], wraps: boolean): JointCurve {
  const timeOf = (k: number): number => times[messages[k]];
  const order = [...messages.keys()].sort((a, b) => timeOf(a) - timeOf(b));
  const [when, values] = [order.map(timeOf), order.map((k) => positions[k])];
  for (let k = 1; wraps && k < values.length; k++) values[k] = unwrapped(values[k], values[k - 1]);
  let k = 0;
  const at = (time: number): number => {
    while (when[k + 1] <= time) k++;
    if (k === when.length - 1 || time <= when[k]) return values[k];
    return values[k] + ((time - when[k]) / (when[k + 1] - when[k])) * (values[k + 1] - values[k]);
  };
  return { first: when[0], last: when[when.length - 1], at };
}

/** From `start` until the next one's. */
interface Command {
  readonly start: number;
  readonly knots: Knot[];
}

/** Where a command has the joint, by a search, since a plan may have thousands of points. */
function positionIn({ knots }: Command, time: number): number {
  let [low, high] = [0, knots.length - 1];
  if (time <= knots[low].time) return knots[low].position;
  if (time >= knots[high].time) return knots[high].position;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (knots[middle].time <= time) low = middle;
    else high = middle;
  }
  return between(knots[low], knots[high], time);
}

/** In the order of their starts. One that is replaced before it starts never runs. */
function inForce(byMessage: ReadonlyMap<number, Command>, logged: readonly number[]): Command[] {
  const kept: Command[] = [];
  for (const [message, { start: stamp, knots }] of [...byMessage].sort(([a], [b]) => a - b)) {
    // An old stamp cannot undo what has run already.
    const start = kept[kept.length - 1]?.start > stamp ? Math.max(stamp, logged[message]) : stamp;
    while (kept[kept.length - 1]?.start > start) kept.pop();
    kept.push({ start, knots });
  }
  // If all were called off, there is still a place to stand: where the first would have begun.
  if (kept.some(({ knots }) => knots.length > 0)) return kept;
  const [first] = ([...byMessage.values()].find(({ knots }) => knots.length > 0) as Command).knots;
  return [{ start: kept[0].start, knots: [{ ...first, time: kept[0].start }] }];
}

/** Each trajectory takes over at its own time, from where the one before has got to. The first starts at its first point. */
export function commandedCurve(track: Track, times: readonly number[], { stops, logged }: JointTopic): JointCurve {
  const byMessage = new Map<number, Command>(stops.map((message) => [message, { start: times[message], knots: [] }]));
  for (const [k, message] of track.messages.entries()) {
    const command = byMessage.get(message) ?? { start: times[message], knots: [] };
    byMessage.set(message, command);
    const [position, velocity, acceleration] = [track.positions[k], track.velocities[k], track.accelerations[k]];
    command.knots.push({ time: command.start + track.delays[k], position, velocity, acceleration });
  }
  const all = inForce(byMessage, logged);
  const commands = all.slice(all.findIndex(({ knots }) => knots.length > 0));
  for (const [k, { start, knots }] of commands.entries()) {
    if (k === 0 || knots[0]?.time <= start) continue;
    const position = positionIn(commands[k - 1], start);
    const velocity = (position - positionIn(commands[k - 1], start - NUDGE)) / NUDGE;
    knots.unshift({ time: start, position, velocity, acceleration: 0 });
  }
  let k = 0;
  const at = (time: number): number => {
    while (commands[k + 1]?.start <= time) k++;
    return positionIn(commands[k], time);
  };
  const first = Math.min(commands[0].knots[0].time, commands[1]?.start ?? Infinity);
  return { first, last: (commands[commands.length - 1].knots.at(-1) as Knot).time, at };
}

// From rows at any times to a waypoint for each tick.
import type { WarningList } from '../../model/diagnostics.ts';
import { checkLimit } from '../../model/limits.ts';

export interface Sample {
  readonly line: number;
  readonly tick: number;
  /** NaN where a log has none. */
  readonly values: readonly number[];
}

export interface Sampling {
  readonly file: string;
  readonly jointNames: readonly string[];
  /** For each joint, whether its angle may have been wrapped to one turn. */
  readonly wraps: readonly boolean[];
  readonly warnings: WarningList;
}

const TURN = 2 * Math.PI;

const REPAIRS = {
  order: ['Rows are out of order, and are sorted by time', 'Sort them.'],
  repeat: ['Rows have the same time, and the last of them counts', 'Keep one row for each time.'],
  gap: ['Rows lack some joints, which go straight from one value to their next', 'Give every joint in every row.'],
  wrap: ['An endless joint jumps by a whole turn, and is taken the short way', 'Unwrap its angles.'],
} as const;

/** A jump of three quarters of a turn is a wrap. Less might be a quick move in a sparse log. */
export function unwrapped(angle: number, previous: number): number {
  const turns = Math.round((previous - angle) / TURN);
  return Math.abs(previous - angle - turns * TURN) < TURN / 4 ? angle + turns * TURN : angle;
}

/** Linear between each joint's own values, and level beyond them. The first waypoint is the first row, and the last the last. */
export function resample(samples: readonly Sample[], { file, jointNames, wraps, warnings }: Sampling): number[][] {
  const length = Math.ceil(samples.reduce((last, { tick }) => Math.max(last, tick), 0)) + 1;
  checkLimit('waypoints', length, { file });
  const repairs = new Map<keyof typeof REPAIRS, number>();
  const repair = (kind: keyof typeof REPAIRS, line: number): void =>
    void repairs.set(kind, Math.min(line, repairs.get(kind) ?? line));
  const late = samples.find(({ tick }, at) => tick < samples[at - 1]?.tick);
  if (late) repair('order', late.line);
  const sorted = late ? [...samples].sort((a, b) => a.tick - b.tick) : samples;

  const waypoints = Array.from({ length }, (): number[] => []);
  for (const joint of jointNames.keys()) {
    const [ticks, values]: number[][] = [[], []];
    for (const sample of sorted) {
      let value = sample.values[joint];
      if (Number.isNaN(value)) {
        repair('gap', sample.line);
        continue;
      }
      const previous = values.at(-1) ?? value;
      if (wraps[joint] && unwrapped(value, previous) !== value) {
        value = unwrapped(value, previous);
        repair('wrap', sample.line);
      }
      if (ticks.at(-1) !== sample.tick) ticks.push(sample.tick);
      else if (previous !== value) repair('repeat', sample.line);
      values[ticks.length - 1] = value;
    }
    for (let tick = 0, at = 0; tick < length; tick++) {
      while (ticks[at + 1] <= tick) at++;
      const share =
        at === ticks.length - 1 || tick < ticks[0] ? undefined : (tick - ticks[at]) / (ticks[at + 1] - ticks[at]);
      waypoints[tick].push(share === undefined ? values[at] : values[at] + share * (values[at + 1] - values[at]));
    }
  }
  for (const [kind, line] of repairs)
    warnings.add('LOG_REPAIRED', { file, line }, `${REPAIRS[kind][0]}.`, REPAIRS[kind][1]);
  return waypoints;
}

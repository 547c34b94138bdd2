import { platform } from '../../engine/platform.ts';
import { brief } from '../../model/diagnostics.ts';
import type { RobotHandle, Violation } from '../library.ts';

/** One kind of violation, over a stretch of rows. */
export interface Fault {
  readonly first: number;
  last: number;
  worst: Violation;
}

/** Rows that are checked before the page gets a turn. */
const ROWS_PER_TURN = 250;

const kindOf = (each: Violation): string =>
  JSON.stringify(each.type === 'collision' ? [each.linkA, each.linkB] : [each.type, each.joint, each.limit]);
const excess = (each: Violation): number =>
  each.type === 'collision' ? -each.distance : Math.abs(each.value - each.limit);

export function describeFault({ worst }: Fault): string {
  if (worst.type === 'collision') return `${worst.linkA} hits ${worst.linkB}`;
  return `${worst.joint}: ${worst.type} ${brief(worst.value)}, beyond its limit of ${brief(worst.limit)}`;
}

/** In the order in which they begin. It gives up, with what it has, once `isWanted` says no. */
export async function findFaults(
  robot: RobotHandle,
  rows: readonly number[][],
  isWanted: () => boolean,
): Promise<Fault[]> {
  const faults: Fault[] = [];
  const latest = new Map<string, Fault>();
  for (let start = 0; start < rows.length && isWanted(); start += ROWS_PER_TURN) {
    // Rates come from a row's neighbours, so each part reaches into the next.
    const from = Math.max(0, start - 2);
    for (const violation of robot.validateTrajectory(rows.slice(from, start + ROWS_PER_TURN + 1)).violations) {
      const row = from + violation.waypoint;
      if (row < start || row >= start + ROWS_PER_TURN) continue;
      let fault = latest.get(kindOf(violation));
      if (!fault || fault.last < row - 1) {
        fault = { first: row, last: row, worst: violation };
        latest.set(kindOf(violation), fault);
        faults.push(fault);
      }
      fault.last = row;
      if (excess(violation) > excess(fault.worst)) fault.worst = violation;
    }
    await platform.pause(0);
  }
  return faults;
}

import { brief } from '../model/diagnostics.ts';
import { readTrajectoryCsv } from '../motion/trajectory-csv.ts';
import type { Simulation } from './simulation.ts';

/** In radians or metres: from farther away, the first ticks are spent catching up. */
const NEAR_START = 0.1;

/** A CSV file's waypoints for this robot, one a tick. What is doubtful about them joins the simulation's warnings. */
export function waypointsFromCsv(sim: Simulation, bytes: Uint8Array, file: string, degrees?: boolean): number[][] {
  const { jointNames, model, settings } = sim;
  const angular = jointNames.map(
    (name) => model.links.find(({ joint }) => joint?.name === name)?.joint?.type !== 'prismatic',
  );
  const { waypoints, warnings } = readTrajectoryCsv(bytes, {
    file,
    jointNames,
    timeStep: settings.timeStep,
    degrees,
    angular,
  });
  const far = sim.homePositions.findIndex((home, joint) => Math.abs(waypoints[0][joint] - home) > NEAR_START);
  if (far >= 0) {
    const message =
      `${file} starts ${jointNames[far]} at ${brief(waypoints[0][far])}, but it stands at ${brief(sim.homePositions[far])}, ` +
      `so it lags at first. To start there, give --initial-positions ${waypoints[0].map(brief).join(',')}.`;
    warnings.push({ code: 'STARTS_AWAY', message });
  }
  for (const warning of warnings) sim.context.world.log.warn(warning);
  return waypoints;
}

import type { Warning } from '../base/errors.ts';
import { brief } from '../model/diagnostics.ts';
import { slidingJoints } from '../model/robot-model.ts';
import { readTrajectoryCsv } from '../planning/trajectory-csv/trajectory-csv.ts';
import type { RobotHandle } from './robot-handle.ts';
import type { Simulation } from './simulation.ts';

/** In radians or metres: from farther away, the first ticks are spent catching up. */
const NEAR_START = 0.1;

/** A CSV file's waypoints for this robot, one a tick, and what is doubtful about them. */
export function readJointCsv(
  { jointNames, model, context }: RobotHandle,
  bytes: Uint8Array,
  file: string,
  degrees?: boolean,
): { waypoints: number[][]; warnings: Warning[] } {
  const angular = slidingJoints(model).map((slides) => !slides);
  const continuous = new Set(model.links.flatMap(({ joint }) => (joint?.type === 'continuous' ? joint.name : [])));
  const endless = jointNames.map((name) => continuous.has(name));
  return readTrajectoryCsv(bytes, {
    file,
    jointNames,
    timeStep: context.world.settings.timeStep,
    degrees,
    angular,
    endless,
  });
}

/** For a run that starts from home. What is doubtful joins the simulation's warnings. */
export function waypointsFromCsv(sim: Simulation, bytes: Uint8Array, file: string, degrees?: boolean): number[][] {
  const { waypoints, warnings } = readJointCsv(sim, bytes, file, degrees);
  const far = sim.homePositions.findIndex((home, joint) => Math.abs(waypoints[0][joint] - home) > NEAR_START);
  if (far >= 0) {
    const message =
      `${file} starts ${sim.jointNames[far]} at ${brief(waypoints[0][far])}, but it stands at ${brief(sim.homePositions[far])}, ` +
      `so it lags at first. To start there, give --initial-positions ${waypoints[0].map(brief).join(',')}.`;
    warnings.push({ code: 'STARTS_AWAY', message });
  }
  for (const warning of warnings) sim.context.world.log.warn(warning);
  return waypoints;
}

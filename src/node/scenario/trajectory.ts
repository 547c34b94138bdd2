import { readFile } from 'node:fs/promises';
import { LinkworkError, messageOf } from '../../base/errors.ts';
import { brief } from '../../model/diagnostics.ts';
import { readTrajectoryCsv } from '../../motion/trajectory-csv.ts';
import { defineScenario, type Scenario } from '../../simulation/scenario/scenario.ts';
import type { Simulation } from '../../simulation/simulation.ts';

/** In radians or metres: from farther away, the first ticks are spent catching up. */
const NEAR_START = 0.1;

async function readWaypoints(sim: Simulation, file: string, degrees: boolean | undefined): Promise<number[][]> {
  const bytes = await readFile(file).catch((cause) => {
    if (cause.code === 'ENOENT') throw new LinkworkError('FILE_NOT_FOUND', `There is no file ${file}. Give a CSV.`);
    throw new LinkworkError('FILE_UNREADABLE', `Could not read ${file} (${messageOf(cause)}). Give a readable CSV.`);
  });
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

/** Follows a CSV file. It is read while setting up, so that a bad one is refused before any output is begun. */
export function trajectoryScenario(file: string, degrees: boolean | undefined): Scenario {
  let waypoints: number[][];
  return defineScenario({
    name: file,
    plugins: [
      async ({ sim }) => {
        waypoints = await readWaypoints(sim, file, degrees);
      },
    ],
    async script({ sim }) {
      await sim.runTrajectory(waypoints);
    },
  });
}

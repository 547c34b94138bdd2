import { readFile } from 'node:fs/promises';
import { LinkworkError, messageOf } from '../../base/errors.ts';
import { defineScenario, type Scenario } from '../../scenario/scenario.ts';
import { waypointsFromCsv } from '../../simulation/csv-waypoints.ts';
import type { Simulation } from '../../simulation/simulation.ts';

async function readWaypoints(sim: Simulation, file: string, degrees: boolean | undefined): Promise<number[][]> {
  const bytes = await readFile(file).catch((cause) => {
    if (cause.code === 'ENOENT') throw new LinkworkError('FILE_NOT_FOUND', `There is no file ${file}. Give a CSV.`);
    throw new LinkworkError('FILE_UNREADABLE', `Could not read ${file} (${messageOf(cause)}). Give a readable CSV.`);
  });
  return waypointsFromCsv(sim, bytes, file, degrees);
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

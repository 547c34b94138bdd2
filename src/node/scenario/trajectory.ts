import { defineScenario, type Scenario } from '../../scenario/scenario.ts';
import { loadTrajectory, type TrajectoryOptions, warnIfFarFromHome } from '../../simulation/trajectory-file.ts';

/** Follows a CSV file or a bag. It is read while setting up, so that a bad one is refused before any output is begun. */
export function trajectoryScenario(file: string, options: TrajectoryOptions): Scenario {
  let waypoints: number[][];
  return defineScenario({
    name: file,
    plugins: [
      async ({ sim }) => {
        waypoints = await loadTrajectory(sim.context, file, options);
        warnIfFarFromHome(sim.context, waypoints, file);
      },
    ],
    async script({ sim }) {
      await sim.runTrajectory(waypoints);
    },
  });
}

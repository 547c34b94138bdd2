import type { RobotContext } from '../engine/robot-context.ts';
import type { Scenario } from '../scenario/scenario.ts';
import type { Trajectory } from './job.ts';

async function waypointsIn(
  context: RobotContext,
  { file, csv, ...options }: Extract<Trajectory, { csv: Uint8Array }>,
): Promise<number[][]> {
  const { loadTrajectory, warnIfFarFromHome } = await import('../simulation/trajectory-file.ts');
  const waypoints = await loadTrajectory(context, csv, options, file);
  warnIfFarFromHome(context, waypoints, file);
  return waypoints;
}

/** Follows a trajectory from home, and sums up how that went. With none, it stands for the robot alone. */
export function followingScenario(trajectory?: Trajectory): Scenario {
  return {
    kind: 'scenario',
    name: 'trajectories',
    async script({ sim }) {
      if (!trajectory) throw new Error('this worker has no scenario, and was given no trajectory');
      const { world, robot } = sim.context;
      const results = { trackingError: 0, peakTorque: 0, contacts: 0 };
      sim.onContact(({ type }) => {
        if (type === 'begin') results.contacts++;
      });
      sim.addSystem({
        name: 'trajectory results',
        run() {
          for (let i = 0; i < robot.joints.length; i++) {
            const joint = robot.joints[i];
            const error = Math.abs(world.joint.position[joint] - world.drive.target[joint]);
            results.trackingError = Math.max(results.trackingError, error);
            results.peakTorque = Math.max(results.peakTorque, Math.abs(world.joint.torque[joint]));
          }
        },
      });
      const waypoints = 'csv' in trajectory ? await waypointsIn(sim.context, trajectory) : trajectory.waypoints;
      await sim.runTrajectory(waypoints);
      return results;
    },
  };
}

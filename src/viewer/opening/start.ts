import { QUICK_START_OPTIONS, QUICK_START_WAYPOINTS } from '../../scenes/quick-start.ts';
import type { App } from '../app.ts';
import { LAUNCH_TAG, type Launch } from '../launch.ts';
import { Simulation } from '../library.ts';
import { notify } from '../ui/notices.ts';
import { openRobotAddress, openServedRobot } from './open-robot.ts';

function readLaunch(): Launch {
  const tag = document.querySelector<HTMLMetaElement>(`meta[name="${LAUNCH_TAG}"]`);
  return tag ? JSON.parse(decodeURIComponent(tag.content)) : {};
}

async function playQuickStart(app: App): Promise<void> {
  const sim = await Simulation.create(QUICK_START_OPTIONS);
  app.show(sim, 'Quick start');
  await app.viewport.whenSettled();
  await sim.runTrajectory(QUICK_START_WAYPOINTS);
  notify('info', 'Your turn: drag a slider, or drop your own robot’s folder here.');
}

/** Opens what the address or the local server names. With nothing named, or if that fails, plays the quick start. */
export async function start(app: App): Promise<void> {
  const address = new URLSearchParams(location.search).get('robot');
  const { robot } = readLaunch();
  if (address) await app.attempt(() => openRobotAddress(app, address));
  else if (robot) await app.attempt(() => openServedRobot(app, robot));
  if (!app.hasSimulation) await app.attempt(() => playQuickStart(app));
}

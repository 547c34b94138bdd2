// What `linkwork view` serves. It is loaded on demand, as no other command needs an HTTP server.
import { LinkworkError } from '../../base/errors.ts';
import { cellOf, loadRobotOrCell } from '../../simulation/cells/load-cell.ts';
import { Simulation } from '../../simulation/simulation.ts';
import { type RobotFlags, robotOptions } from '../commands/shared.ts';
import { namesScenario } from '../scenario/load.ts';
import { scenarioRoutes } from '../scenario/routes.ts';
import { openBrowser } from './open-browser.ts';
import { recordingRoutes } from './recording-routes.ts';
import { type Routes, startServer } from './server.ts';
import { modelRoutes, siteRoutes } from './viewer-routes.ts';

export interface ViewFlags extends RobotFlags {
  param?: Record<string, string>;
  port: number;
  open: boolean;
}

/** The robot is loaded here first, so that a bad one is refused at the terminal and only its own files are served. */
async function routesFor(subject: string | undefined, flags: ViewFlags): Promise<Routes> {
  if (subject !== undefined && namesScenario(subject)) {
    return scenarioRoutes(subject, flags.param ?? {}, robotOptions(undefined, flags));
  }
  if (flags.param) throw new LinkworkError('INVALID_ARGUMENT', '--param needs a scenario. Name one, or leave it out.');
  if (subject === undefined) return siteRoutes();
  if (/\.mcap$/i.test(subject)) return recordingRoutes(subject);
  const model = await loadRobotOrCell(robotOptions(subject, flags));
  if (cellOf(model)) (await Simulation.create({ model, logLevel: 'silent' })).dispose();
  const { robot, routes } = modelRoutes(model);
  return { ...siteRoutes({ robot }), ...routes };
}

/** Serves until the process ends, and gives the address. */
export async function serveViewer(subject: string | undefined, flags: ViewFlags): Promise<string> {
  const { url } = await startServer(await routesFor(subject, flags), flags.port);
  if (flags.open) openBrowser(url);
  return url;
}

export async function view(subject: string | undefined, flags: ViewFlags): Promise<void> {
  console.log(await serveViewer(subject, flags));
  console.error('The viewer is at this address. Press Ctrl-C to stop.');
}

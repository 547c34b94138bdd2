// What `linkwork view` serves. It is loaded on demand, as no other command needs an HTTP server.
import { existsSync } from 'node:fs';
import { LinkworkError } from '../../base/errors.ts';
import { isCellPath } from '../../cell/find-cell.ts';
import { cellOf, loadRobotOrCell } from '../../simulation/cells/load-cell.ts';
import { Simulation } from '../../simulation/simulation.ts';
import type { Launch } from '../../viewer/launch.ts';
import { type RobotFlags, robotOptions } from '../commands/shared.ts';
import { namesScenario } from '../scenario/load.ts';
import { scenarioRoutes } from '../scenario/routes.ts';
import { cellRoutes } from './cell-routes.ts';
import { openBrowser } from './open-browser.ts';
import { recordingRoutes } from './recording-routes.ts';
import { type LocalServer, type Routes, startServer } from './server.ts';
import { modelRoutes, siteRoutes } from './viewer-routes.ts';

const USUAL_PORT = 7416;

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
  const options = robotOptions(subject, flags);
  const load = async (launch: Launch = {}): Promise<Routes> => {
    const model = await loadRobotOrCell(options);
    if (cellOf(model)) (await Simulation.create({ model, logLevel: 'silent' })).dispose();
    const { robot, routes } = modelRoutes(model);
    const inCell = robot.inCell && { ...robot.inCell, isRetooled: options.tools !== undefined };
    return { ...siteRoutes({ ...launch, robot: { ...robot, inCell } }), ...routes };
  };
  return isCellPath(subject) && existsSync(subject) ? cellRoutes(subject, load) : load();
}

/** A browser keeps cells for one address, so the page comes back to the same port whenever that is free. */
function listen(routes: Routes, port: number): Promise<LocalServer> {
  return port === 0 ? startServer(routes, USUAL_PORT).catch(() => startServer(routes)) : startServer(routes, port);
}

/** Serves until the process ends, and gives the address. */
export async function serveViewer(subject: string | undefined, flags: ViewFlags): Promise<string> {
  const { url } = await listen(await routesFor(subject, flags), flags.port);
  if (flags.open) openBrowser(url);
  return url;
}

export async function view(subject: string | undefined, flags: ViewFlags): Promise<void> {
  console.log(await serveViewer(subject, flags));
  console.error('The viewer is at this address. Press Ctrl-C to stop.');
}

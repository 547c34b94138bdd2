import type { Command } from 'commander';
import { loadModel } from '../../simulation/robot-spec.ts';
import '../library.ts';
import { LinkworkError } from '../../base/errors.ts';
import { namesScenario } from '../scenario/load.ts';
import { scenarioRoutes } from '../scenario/routes.ts';
import { openBrowser } from '../server/open-browser.ts';
import { recordingRoutes } from '../server/recording-routes.ts';
import { type Routes, startServer } from '../server/server.ts';
import { robotRoutes, siteRoutes } from '../server/viewer-routes.ts';
import { assignment, type RobotFlags, robotOptions, withRobotFlags } from './shared.ts';

interface ViewFlags extends RobotFlags {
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
  const { robot, routes } = robotRoutes((await loadModel(robotOptions(subject, flags))).bundle);
  return { ...siteRoutes({ robot }), ...routes };
}

export function addViewCommand(program: Command): void {
  withRobotFlags(program.command('view').description('open the viewer in a browser'))
    .argument('[subject]', 'a robot (URDF, xacro, folder or zip), a scenario file, a scene or a recording (.mcap)')
    .option('--param <NAME=VALUE>', "one of the scenario's parameters (repeatable)", assignment)
    .option('--port <N>', 'the port on 127.0.0.1; 0 takes any free one', Number, 0)
    .option('--no-open', 'print the address without starting a browser')
    .action(async (subject: string | undefined, flags: ViewFlags) => {
      const { url } = await startServer(await routesFor(subject, flags), flags.port);
      console.log(url);
      console.error('The viewer is at this address. Press Ctrl-C to stop.');
      if (flags.open) openBrowser(url);
    });
}

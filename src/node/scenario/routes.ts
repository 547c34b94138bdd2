// What `linkwork view SCENARIO` serves.

import { watchFile } from 'node:fs';
import type { ServerResponse } from 'node:http';
import { LinkworkError } from '../../base/errors.ts';
import { printable } from '../../base/log.ts';
import type { RobotOptions } from '../../engine/features/robots/robot-options.ts';
import { remember } from '../../model/remember.ts';
import { resolveParams } from '../../scenario/params.ts';
import { located, type ScenarioError } from '../../scenario/place.ts';
import { isLoadedProp, propsOf, robotsOf, type Scenario } from '../../scenario/scenario.ts';
import { SCENES } from '../../scenes/index.ts';
import { loadRobotOrCell } from '../../simulation/cells/load-cell.ts';
import { loadKeyOf, loadPart, modelOf } from '../../simulation/load-model.ts';
import type { ServedRobot } from '../../viewer/launch.ts';
import { type Handler, openEventStream, type Routes, send } from '../server/server.ts';
import { modelRoutes, siteRoutes } from '../server/viewer-routes.ts';
import { findScenarioFile, loadScenario } from './load.ts';
import { modulesForPage } from './page-modules.ts';

/** Milliseconds. Polling sees every editor's way of saving, on network drives too. */
const POLL_PERIOD = 150;

/** Answers with `{ value }`, or with `{ error }` for the page to show. */
function answering(make: (query: URLSearchParams) => Promise<unknown>): Handler {
  return async (request, response) => {
    const answer = await make(new URLSearchParams(request.url?.split('?')[1])).then(
      (value) => ({ value }),
      (thrown) => {
        const { code, message, file, line } = located(thrown, 'PLUGIN_FAILED', 'Setting up') as ScenarioError;
        console.error(printable(`error ${code}: ${message}`));
        return { error: { code, message, file, line } };
      },
    );
    send(response, 'application/json', JSON.stringify(answer));
  };
}

async function fileRoutes(entry: string, given: Record<string, string>, overrides: RobotOptions): Promise<Routes> {
  const routes: Record<string, Handler> = { ...siteRoutes({ scenario: { params: given } }) };
  const pages = new Set<ServerResponse>();
  const watched = new Set<string>();
  let scenario: Scenario;
  let robots = new Map<string, Promise<ServedRobot>>();
  let robotCount = 0;
  let robotPaths: string[] = [];

  function watch(file: string): void {
    if (watched.has(file) || file.includes('node_modules')) return;
    watched.add(file);
    watchFile(file, { interval: POLL_PERIOD, persistent: false }, (now, before) => {
      if (now.mtimeMs !== before.mtimeMs) for (const page of pages) page.write('data: saved\n\n');
    });
  }

  async function read(): Promise<unknown> {
    const modules = await modulesForPage(entry, watch);
    scenario = await loadScenario(entry);
    for (const path of robotPaths) delete routes[path];
    [robots, robotPaths] = [new Map(), []];
    return { entry, modules };
  }

  async function serve(options: RobotOptions, load: typeof loadPart): Promise<ServedRobot> {
    for (const file of [options, ...(options.tools ?? [])].map(modelOf)) if (typeof file === 'string') watch(file);
    const served = modelRoutes(await load(options), `robot/${robotCount++}`);
    Object.assign(routes, served.routes);
    robotPaths.push(...Object.keys(served.routes));
    return served.robot;
  }

  /** The page sends parameters, never a path: the scenario alone says which files are read. */
  function robotsFor(params: Record<string, unknown>): Promise<ServedRobot[]> {
    const values = resolveParams(scenario.params, params);
    const serveOnce = (options: RobotOptions, load: typeof loadPart): Promise<ServedRobot> => {
      const key = loadKeyOf(options);
      return key === undefined ? serve(options, load) : remember(robots, key, () => serve(options, load));
    };
    const [machines, parts] = [robotsOf(scenario, values, overrides), propsOf(scenario, values).filter(isLoadedProp)];
    return Promise.all([
      ...machines.map((options) => serveOnce(options, loadRobotOrCell)),
      ...parts.map((options) => serveOnce(options, loadPart)),
    ]);
  }

  // A bad file, parameter or robot is refused at the terminal, before there is a page.
  await read();
  await (async () => robotsFor(given))().catch((error) => {
    throw located(error, 'PLUGIN_FAILED', 'Setting up');
  });
  routes['GET /scenario/modules'] = answering(read);
  routes['GET /scenario/robots'] = answering(async (query) => robotsFor(Object.fromEntries(query)));
  routes['GET /scenario/saves'] = (_, response) => {
    pages.add(openEventStream(response).on('close', () => pages.delete(response)));
  };
  return routes;
}

/** The page, opening a bundled scene or a file. Robot flags apply to a file's first robot. */
export async function scenarioRoutes(
  reference: string,
  params: Record<string, string>,
  overrides: RobotOptions,
): Promise<Routes> {
  if (!Object.hasOwn(SCENES, reference)) return fileRoutes(await findScenarioFile(reference), params, overrides);
  if (Object.values(overrides).some(Boolean)) {
    throw new LinkworkError('INVALID_ARGUMENT', `${reference} has a bundled robot. Leave out the robot's flags.`);
  }
  resolveParams((await loadScenario(reference)).params, params);
  return siteRoutes({ scenario: { scene: reference, params } });
}

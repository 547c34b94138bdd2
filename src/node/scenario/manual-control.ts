// The Node side of `manualControl`: a page takes the simulation over, and hands its state back.

import { buffer } from 'node:stream/consumers';
import { isMainThread } from 'node:worker_threads';
import { LinkworkError } from '../../base/errors.ts';
import { decodeSnapshot } from '../../ecs/snapshot-format.ts';
import type { RobotContext } from '../../engine/robot-context.ts';
import { takeSnapshot } from '../../engine/snapshot.ts';
import type { ManualOptions } from '../../simulation/manual-control.ts';
import { openBrowser } from '../server/open-browser.ts';
import { type Handler, openEventStream, type Routes, send, startServer } from '../server/server.ts';
import { robotRoutes, siteRoutes } from '../server/viewer-routes.ts';

/** Milliseconds for which a page may be gone, as in a reload, before it counts as closed. */
const GRACE = 3000;

let finishLatest: (() => void) | undefined;

/** As if the page had been closed. */
export function endManualControl(): void {
  finishLatest?.();
}

export async function serveManualControl(
  { engine, world }: RobotContext,
  { port, open }: ManualOptions,
): Promise<Uint8Array> {
  if (!isMainThread) {
    const message = 'manualControl needs a person, and a worker has none. Skip it there, by a parameter.';
    throw new LinkworkError('NO_MANUAL_CONTROL', message);
  }
  const own = world.controllers.map(({ spec }) => spec).find(({ type }) => type === 'function');
  if (own) {
    const message = `The controller "${own.name}" is a function, which cannot go to the page. Remove it, and attach it again afterwards.`;
    throw new LinkworkError('NO_MANUAL_CONTROL', message);
  }
  let state = takeSnapshot(engine);
  let pages = 0;
  let closing: NodeJS.Timeout | undefined;
  let finish: () => void;
  const finished = new Promise<void>((resolve) => {
    finish = finishLatest = resolve;
  });

  const receive: Handler = async (request, response) => {
    const bytes = new Uint8Array(await buffer(request));
    decodeSnapshot(bytes);
    state = bytes;
    send(response, 'text/plain', 'kept');
  };
  const models = new Set([world.robots[0].model, ...world.models.values()]);
  const served = [...models].map(({ bundle }, index) => robotRoutes(bundle, `robot/${index}`));
  const routes: Routes = {
    ...siteRoutes({ manual: served.map(({ robot }) => robot) }),
    ...Object.fromEntries(served.flatMap(({ routes }) => Object.entries(routes))),
    'GET /manual/state': (_, response) => send(response, 'application/octet-stream', state),
    'POST /manual/state': receive,
    'POST /manual/finish': async (request, response) => {
      await receive(request, response);
      response.on('close', finish);
    },
    'GET /manual/presence': (_, response) => {
      pages++;
      clearTimeout(closing);
      openEventStream(response).on('close', () => {
        if (--pages === 0) closing = setTimeout(finish, GRACE).unref();
      });
    },
  };

  const server = await startServer(routes, port);
  console.log(server.url);
  console.error('Move the robot at this address, then press Continue or close the page.');
  if (open) openBrowser(server.url);
  await finished;
  await server.close();
  return state;
}

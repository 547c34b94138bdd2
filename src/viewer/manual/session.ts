// The page's side of `manualControl` in a Node script.

import { LinkworkError } from '../../base/errors.ts';
import { partKeyOf } from '../../engine/features/props/loaded-shape.ts';
import { fingerprintOf } from '../../engine/features/robots/robot-spec.ts';
import type { App } from '../app.ts';
import type { ServedRobot } from '../launch.ts';
import { Simulation } from '../library.ts';
import { fetchServedRobot } from '../opening/open-robot.ts';
import { notify } from '../ui/notices.ts';
import { showPrompt } from './prompt.ts';

/** Milliseconds between reports of the state, so that closing the page loses next to nothing. */
const REPORT_PERIOD = 250;

async function ask(path: string, state?: Uint8Array): Promise<Response> {
  const request = state && { method: 'POST', body: state as BodyInit };
  const response = await fetch(`manual/${path}`, request).catch(() => undefined);
  if (response?.ok) return response;
  const reason = response ? await response.text() : 'It has ended or gone on.';
  throw new LinkworkError('FETCH_FAILED', `The script did not answer. ${reason}`);
}

export async function openManualSession(app: App, robots: readonly ServedRobot[]): Promise<void> {
  const presence = new EventSource('manual/presence');
  const models = await Promise.all(robots.map(fetchServedRobot));
  // The snapshot brings the settings, the props and each robot's options.
  const sim = await Simulation.create({ model: models[0], ground: false });
  // Each may be a robot or a part, which the snapshot knows by different keys.
  for (const model of models) {
    for (const key of [fingerprintOf(model), partKeyOf(model)]) sim.context.world.models.set(key, model);
  }
  let state: Uint8Array = new Uint8Array(await (await ask('state')).arrayBuffer());
  sim.restore(state);
  app.show(sim, `${sim.name}, by hand`);

  /** A branch counts as this run. If another robot has been opened since, the script gets its own as last seen. */
  const latest = (): Uint8Array => {
    if (app.live?.model === sim.model) state = app.live.snapshot();
    return state;
  };
  // One report at a time, so that an older state never overtakes a newer.
  let sending: Promise<unknown> | undefined;
  const reports = setInterval(() => {
    sending ??= ask('state', latest())
      .catch(() => undefined)
      .finally(() => {
        sending = undefined;
      });
  }, REPORT_PERIOD);
  const hide = showPrompt(() =>
    app.attempt(async () => {
      app.transport.paused = true;
      clearInterval(reports);
      await sending;
      await ask('finish', latest());
      presence.close();
      hide();
      notify('info', 'The script has gone on from this state. You can close the page.');
    }),
  );
}

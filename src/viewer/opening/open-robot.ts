import { LinkworkError } from '../../base/errors.ts';
import { platform } from '../../engine/platform.ts';
import {
  type LoadOptions,
  LoadQuestionError,
  loadBundle,
  loadRobot,
  type RobotSource,
} from '../../model/load-robot.ts';
import type { RobotModel } from '../../model/robot-model.ts';
import { tipLinkOf } from '../../model/tip-link.ts';
import { BUNDLED_ROBOTS, loadBundledRobot } from '../../simulation/bundled-robots.ts';
import type { App } from '../app.ts';
import type { ServedRobot } from '../launch.ts';
import { Simulation } from '../library.ts';
import { writeAddress } from '../scene-picker/address.ts';
import { notify } from '../ui/notices.ts';
import { answer } from './questions.ts';

type Loader = (onProgress: LoadOptions['onProgress']) => Promise<RobotModel | undefined>;

let latestLoad = 0;

/** The running scene stays until the new robot is ready, and for good if that fails or a later load overtakes it. */
async function open(app: App, label: string, load: Loader, query: { robot?: string } = {}): Promise<void> {
  const ticket = ++latestLoad;
  const notice = notify('busy', `Opening ${label}…`);
  try {
    const model = await load(({ file, filesRead }) => notice.update(`Opening ${label}: file ${filesRead}, ${file}`));
    if (!model) return;
    const sim = await Simulation.create({ model, endEffector: model.endEffector ?? tipLinkOf(model), liftBase: true });
    if (ticket !== latestLoad) return sim.dispose();
    app.show(sim);
    writeAddress(query);
  } finally {
    notice.close();
  }
}

async function loadAsking(source: RobotSource, options: LoadOptions): Promise<RobotModel | undefined> {
  try {
    return await loadRobot(source, options);
  } catch (error) {
    if (!(error instanceof LoadQuestionError)) throw error;
    const answered = await answer(error, options);
    return answered && loadAsking(source, answered);
  }
}

export function openRobotSource(app: App, source: RobotSource): Promise<void> {
  return open(app, source.label, (onProgress) => loadAsking(source, { onProgress }));
}

/** A URL, or the name of a bundled robot. */
export function openRobotAddress(app: App, address: string): Promise<void> {
  const load: Loader = async (onProgress) =>
    BUNDLED_ROBOTS.includes(address)
      ? loadBundledRobot(address)
      : loadAsking(await platform.openRobot(address, {}), { onProgress });
  return open(app, address, load, { robot: address });
}

/** The model that the local server loaded. */
export async function fetchServedRobot(robot: ServedRobot): Promise<RobotModel> {
  const files = robot.files.map(async ([name, url]) => {
    const response = await fetch(url).catch(() => undefined);
    if (response?.ok) return [name, new Uint8Array(await response.arrayBuffer())] as const;
    throw new LinkworkError('FETCH_FAILED', `The local server did not send ${name}. Run "linkwork view" again.`);
  });
  return loadBundle({ ...robot, files: new Map(await Promise.all(files)) });
}

export function openServedRobot(app: App, robot: ServedRobot): Promise<void> {
  return open(app, robot.entry, () => fetchServedRobot(robot));
}

import { messageOf } from '../../base/errors.ts';
import type { App } from '../app.ts';
import type { CellDocument } from '../document/document.ts';
import type { Keeper } from '../keeping/keeper.ts';
import { readAddress } from '../scene-picker/address.ts';
import type { Scenarios } from '../scene-picker/scenarios.ts';
import { openRecordingAddress } from '../timeline/files.ts';
import type { Timeline } from '../timeline/timeline.ts';
import { notify } from '../ui/notices.ts';
import { openLink, openRobotAddress, openServedRobot } from './open-robot.ts';
import { playSample } from './play-sample.ts';
import { readLaunch } from './read-launch.ts';

/** Opens what the address names, or else the local server, or else the last cell. Failing those, plays the example. */
export async function start(
  app: App,
  doc: CellDocument,
  keeper: Keeper,
  scenarios: Scenarios,
  timeline: Timeline,
): Promise<void> {
  addEventListener('hashchange', () => app.attempt(() => readAddress().link && openLink(doc, location.hash)));
  const [address, launch] = [readAddress(), readLaunch()];
  const params = { ...launch.scenario?.params, ...address.params };
  const isNamed = address.scene || address.robot || address.recording || address.cell || address.link;
  if (launch.scenario && !launch.scenario.scene && !isNamed) {
    const { fetchScenarioFile, onSave } = await import('../scenario-file.ts');
    // A file that does not load yet may do so after its next save, so nothing else takes its place.
    const load = () => scenarios.openFile(fetchScenarioFile, params);
    onSave(load);
    return load();
  }
  const open = async () => {
    if (launch.manual) return (await import('../manual/session.ts')).openManualSession(app, launch.manual);
    if (address.link) return openLink(doc, address.link);
    if (address.cell) return keeper.open(address.cell);
    if (address.scene) return scenarios.openScene(address.scene, address.params);
    if (address.robot) return openRobotAddress(doc, address.robot);
    if (address.recording) return openRecordingAddress(app, timeline, address.recording);
    if (launch.recording) return openRecordingAddress(app, timeline, 'recording', launch.recording);
    if (launch.scenario?.scene) return scenarios.openScene(launch.scenario.scene, params);
    return launch.robot ? openServedRobot(doc, launch.robot, launch.cellFile) : keeper.resume();
  };
  const failure = await open().then(() => undefined, messageOf);
  if (!app.hasSimulation) await app.attempt(() => playSample(app, doc));
  // Last, since a good load clears the errors before it.
  if (failure) notify('error', failure);
}

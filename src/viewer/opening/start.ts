import type { App } from '../app.ts';
import type { CellDocument } from '../document/document.ts';
import { LAUNCH_TAG, type Launch } from '../launch.ts';
import { openManualSession } from '../manual/session.ts';
import { fetchScenarioFile, onSave } from '../scenario-file.ts';
import { readAddress } from '../scene-picker/address.ts';
import type { Scenarios } from '../scene-picker/scenarios.ts';
import { openRecordingAddress } from '../timeline/files.ts';
import type { Timeline } from '../timeline/timeline.ts';
import { notify } from '../ui/notices.ts';
import { openRobotAddress, openServedRobot } from './open-robot.ts';

function readLaunch(): Launch {
  const tag = document.querySelector<HTMLMetaElement>(`meta[name="${LAUNCH_TAG}"]`);
  return tag ? JSON.parse(decodeURIComponent(tag.content)) : {};
}

async function playQuickStart(scenarios: Scenarios): Promise<void> {
  await scenarios.openScene('quick-start');
  notify('info', 'Drag a slider to take over, choose another scene, or drop your own robot’s folder here.');
}

/** Opens what the address names, or else the local server. With nothing named, or if that fails, plays the quick start. */
export async function start(app: App, doc: CellDocument, scenarios: Scenarios, timeline: Timeline): Promise<void> {
  const [address, launch] = [readAddress(), readLaunch()];
  const params = { ...launch.scenario?.params, ...address.params };
  if (launch.scenario && !launch.scenario.scene && !address.scene && !address.robot && !address.recording) {
    // A file that does not load yet may do so after its next save, so nothing else takes its place.
    const load = () => scenarios.openFile(fetchScenarioFile, params);
    onSave(load);
    return load();
  }
  await app.attempt(() => {
    if (launch.manual) return openManualSession(app, launch.manual);
    if (address.scene) return scenarios.openScene(address.scene, address.params);
    if (address.robot) return openRobotAddress(doc, address.robot);
    if (address.recording) return openRecordingAddress(app, timeline, address.recording);
    if (launch.recording) return openRecordingAddress(app, timeline, 'recording', launch.recording);
    if (launch.scenario?.scene) return scenarios.openScene(launch.scenario.scene, params);
    return launch.robot && openServedRobot(doc, launch.robot);
  });
  if (!app.hasSimulation) await app.attempt(() => playQuickStart(scenarios));
}

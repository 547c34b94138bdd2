// The package's entry point in Node.

import { setImmediate, setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { installBatchHost } from '../batch/host.ts';
import { installPlatform } from '../engine/platform.ts';
import { loadRapierWith } from '../geometry/rapier.ts';
import { openRobotUrl } from '../model/url-source.ts';
import { installManualControl } from '../simulation/manual-control.ts';
import { nodeBatchHost } from './batch/host.ts';
import { disk } from './disk.ts';
import { openRobotPath, realPathOf } from './robot-files.ts';
import { writeFileWhole } from './write-file.ts';

const isUrl = (reference: string): boolean => /^https?:\/\//i.test(reference);
const toPath = (reference: string): string => (reference.startsWith('file:') ? fileURLToPath(reference) : reference);

installPlatform({
  openRobot(reference, packages) {
    return isUrl(reference) ? openRobotUrl(reference, packages) : openRobotPath(toPath(reference), packages);
  },
  realPath: (reference) => (isUrl(reference) ? reference : realPathOf(toPath(reference))),
  writeFile: writeFileWhole,
  disk,
  now: () => performance.now(),
  pause: (milliseconds) => (milliseconds > 0 ? setTimeout(milliseconds) : setImmediate()),
});
installManualControl(async (...given) => (await import('./scenario/manual-control.ts')).serveManualControl(...given));
installBatchHost(nodeBatchHost);
// The build bundles this import, and makes it read its WebAssembly from a file: see vite.lib.config.ts.
loadRapierWith(() => import('@dimforge/rapier3d-deterministic-compat'));

export * from '../index.ts';

import { installPlatform, type Platform } from '../engine/platform.ts';
import { openRobotUrl } from '../model/url-source.ts';
import { installManualControl } from '../simulation/manual-control.ts';
import { workerGpu } from './gpu/gpu.ts';
import { awaitContinue } from './manual/prompt.ts';
import { download } from './ui/dom.ts';

const waiting: (() => void)[] = [];
let channel: MessageChannel | undefined;

/** A message comes round at once, where nested timers wait 4 ms, or a second in a hidden tab. */
function nextTurn(resolve: () => void): void {
  channel ??= new MessageChannel();
  channel.port1.onmessage = () => waiting.shift()?.();
  waiting.push(resolve);
  channel.port2.postMessage(0);
}

const browserPlatform: Platform = {
  openRobot: (reference, packages) => openRobotUrl(new URL(reference, location.href).href, packages),
  realPath: (reference) => new URL(reference, location.href).href,
  async writeFile(file, data) {
    const pieces = typeof data === 'string' || data instanceof Uint8Array ? [data] : [...data];
    download(file, new Blob(pieces as BlobPart[]));
  },
  gpu: workerGpu,
  now: () => performance.now(),
  pause: (milliseconds) =>
    new Promise((resolve) => (milliseconds > 0 ? setTimeout(resolve, milliseconds) : nextTurn(resolve))),
};

export function installBrowserPlatform(): void {
  installPlatform(browserPlatform);
  installManualControl(awaitContinue);
}

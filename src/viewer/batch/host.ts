import { unknownName } from '../../base/checks.ts';
import type { BatchHost } from '../../batch/host.ts';
import type { Reply, Spawn } from '../../batch/thread.ts';
import { SCENES } from '../../scenes/index.ts';
import { listen } from './listen.ts';

function adopt(createWorker: () => object): Spawn {
  return (onReply, onDeath) => {
    const worker = createWorker() as Worker;
    worker.onmessage = ({ data }: MessageEvent<Reply | string>) =>
      typeof data === 'string' ? onDeath(data) : onReply(data);
    worker.onerror = (event) => {
      event.preventDefault();
      onDeath(event.message ? `of an error that nothing caught: ${event.message}` : 'its script could not be loaded');
    };
    return { post: (request) => worker.postMessage(request), terminate: () => worker.terminate() };
  };
}

export const browserBatchHost: BatchHost = {
  cores: () => navigator.hardwareConcurrency || 1,
  adopt,
  listen: 'WorkerGlobalScope' in globalThis ? listen : undefined,
  spawn: adopt(
    () => new Worker(new URL('./batch-worker.ts', import.meta.url), { type: 'module', name: 'linkwork-batch' }),
  ),
  async openScenario(reference) {
    if (!Object.hasOwn(SCENES, reference)) throw unknownName('scene', reference, Object.keys(SCENES));
    return { scenario: await SCENES[reference].load(), source: { reference } };
  },
};

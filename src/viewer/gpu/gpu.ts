import type { Gpu } from '../../dynamics/batch/gpu.ts';
import type { GpuReply, GpuRequest } from './gpu-worker.ts';

let worker: Worker | undefined;
const waiting: { resolve(results: Float32Array): void; reject(error: Error): void }[] = [];

/** The next request starts afresh, with a new context. */
function fail(reason: string): void {
  worker?.terminate();
  worker = undefined;
  for (const { reject } of waiting.splice(0)) reject(new Error(reason));
}

function start(): Worker {
  const started = new Worker(new URL('./gpu-worker.ts', import.meta.url), { type: 'module', name: 'linkwork-gpu' });
  started.onerror = ({ message }) => fail(message ?? 'its worker could not be loaded');
  started.onmessage = ({ data }: MessageEvent<GpuReply>) =>
    typeof data === 'string' ? fail(data) : waiting.shift()?.resolve(data);
  return started;
}

export const workerGpu: Gpu = (source, values) =>
  new Promise((resolve, reject) => {
    worker ??= start();
    waiting.push({ resolve, reject });
    worker.postMessage({ source, values } satisfies GpuRequest, [values.buffer]);
  });

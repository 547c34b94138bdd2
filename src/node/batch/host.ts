import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { messageOf } from '../../base/errors.ts';
import type { BatchHost } from '../../batch/host.ts';
import type { Reply } from '../../batch/thread.ts';

export const nodeBatchHost: BatchHost = {
  cores: availableParallelism,
  lendsThread: true,

  spawn(onReply, onDeath) {
    const root = dirname(createRequire(import.meta.url).resolve('linkwork/package.json'));
    // The caller's own flags, such as --input-type or a test runner's loader, are not meant for this file.
    const worker = new Worker(join(root, 'dist', 'lib', 'batch-worker.js'), { execArgv: [] });
    worker.on('message', (reply: Reply | string) =>
      typeof reply === 'string' ? process.stderr.write(reply) : onReply(reply),
    );
    worker.on('error', (error) => onDeath(`of an error that nothing caught: ${messageOf(error)}`));
    worker.on('exit', (code) => onDeath(`process.exit(${code}) was called`));
    return { post: (request) => worker.postMessage(request), terminate: () => void worker.terminate() };
  },

  // The compiler is slow to load, and trajectories need none.
  openScenario: async (reference) => (await import('./scenario-source.ts')).openScenario(reference),
};

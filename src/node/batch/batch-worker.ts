// The entry point of a worker thread.
import { Console } from 'node:console';
import { Writable } from 'node:stream';
import { parentPort } from 'node:worker_threads';
import { serve } from '../../batch/thread.ts';
import '../library.ts';

// A scenario's printing travels with the replies, so none is lost when the thread ends, and none gets among results.
globalThis.console = new Console(
  new Writable({
    write(chunk, _, done) {
      parentPort?.postMessage(String(chunk));
      done();
    },
  }),
);

const { post } = serve(
  async (source) => source && (await import('./scenario-source.ts')).scenarioFactory(source),
  (reply) => parentPort?.postMessage(reply),
);
parentPort?.on('message', post);

// The entry point of a worker thread.
import { Console } from 'node:console';
import { Writable } from 'node:stream';
import { parentPort } from 'node:worker_threads';
import { serve } from '../../batch/thread.ts';
import '../library.ts';
import { fileURLToPath } from 'node:url';
import type { ScenarioSource } from '../../batch/job.ts';
import type { ScenarioFactory } from '../../batch/job-runner.ts';
import { installPlatform, platform } from '../../engine/platform.ts';
import { disk } from '../disk.ts';
import { writeFileWhole } from '../write-file.ts';
import { InputWatch } from './input-watch.ts';

// A scenario's printing travels with the replies, so none is lost when the thread ends, and none gets among results.
globalThis.console = new Console(
  new Writable({
    write(chunk, _, done) {
      parentPort?.postMessage(String(chunk));
      done();
    },
  }),
);

let watch: InputWatch | undefined;

async function findScenario(source: ScenarioSource | undefined): Promise<ScenarioFactory | undefined> {
  if (!source) return undefined;
  const inputs = new InputWatch(source.reference, (input) => parentPort?.postMessage({ input }));
  watch = inputs;
  const open = (path: string, kind: string): ReturnType<typeof disk.open> => {
    inputs.use(path.startsWith('file:') ? fileURLToPath(path) : path, 'read');
    return disk.open(path, kind);
  };
  const create = (path: string): ReturnType<typeof disk.create> => {
    inputs.use(path, 'write');
    return disk.create(path);
  };
  const writeFile: typeof writeFileWhole = (path, data) => {
    inputs.use(path, 'write');
    return writeFileWhole(path, data);
  };
  const watchers = { watchRobot: inputs.robot.bind(inputs), watchFile: inputs.cell.bind(inputs) };
  installPlatform({ ...platform, writeFile, disk: { ...disk, open, create }, ...watchers });
  return (await import('./scenario-source.ts')).scenarioFactory(source, inputs);
}

const { post } = serve(
  findScenario,
  (reply) => parentPort?.postMessage(reply),
  (load, isInput) => watch?.ownRobots(load, isInput) ?? load(),
);
parentPort?.on('message', (request) => {
  watch?.beginRun();
  post(request);
});

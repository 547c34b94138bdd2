import type { Scenario } from '../scenario/scenario.ts';
import type { ScenarioSource } from './job.ts';
import type { FindScenario, Spawn } from './thread.ts';

export interface OpenedScenario {
  readonly scenario: Scenario;
  readonly source: ScenarioSource;
}

/** What batches need from Node or a browser. Each entry point of the package installs its own. */
export interface BatchHost {
  cores(): number;
  readonly spawn: Spawn;
  /** Whether runs may borrow the caller's thread. A page needs its own to stay responsive. */
  readonly lendsThread?: boolean;
  /** A Web Worker of the caller's own as a thread, where there are such. */
  adopt?(createWorker: () => object): Spawn;
  /** Inside a Web Worker: answers a batch's requests. */
  readonly listen?: (find: FindScenario) => void;
  openScenario(reference: string): Promise<OpenedScenario>;
}

export let batchHost: BatchHost;

export function installBatchHost(host: BatchHost): void {
  batchHost = host;
}

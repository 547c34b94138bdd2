import { invalid } from '../base/checks.ts';
import { LinkworkError } from '../base/errors.ts';
import { isScenario, type Scenario } from '../scenario/scenario.ts';
import { batchHost } from './host.ts';

/** For the Web Worker that `runBatch`'s `createWorker` makes: runs the batch's jobs with this scenario. */
export function serveBatch(scenario: Scenario): void {
  if (!isScenario(scenario)) throw invalid('The scenario', 'what defineScenario returns', scenario);
  if (batchHost.listen) batchHost.listen(async () => async () => scenario);
  else
    throw new LinkworkError(
      'NOT_A_WORKER',
      "Call serveBatch in a Web Worker. In Node, give runBatch the scenario's file.",
    );
}

import { messageOf } from '../../base/errors.ts';
import { type FindScenario, serve } from '../../batch/thread.ts';

/** Makes this Web Worker one of a batch. A reply that is text says why the worker should be replaced. */
export function listen(find: FindScenario): void {
  const { post } = serve(find, (reply) => self.postMessage(reply));
  self.onmessage = ({ data }) => post(data);
  // The page would otherwise hear of neither.
  self.onunhandledrejection = ({ reason }) => self.postMessage(`of an error that nothing caught: ${messageOf(reason)}`);
  self.close = () => self.postMessage('close() was called');
}

// What a command owes to a user's code that it runs in its own process.
import { Console } from 'node:console';
import { LinkworkError } from '../../base/errors.ts';
import { located } from '../../scenario/place.ts';

/** Keeps the scenario's own printing off standard output. */
export async function printingToStandardError<Result>(action: () => Promise<Result>): Promise<Result> {
  const original = console;
  globalThis.console = new Console(process.stderr);
  try {
    return await action();
  } finally {
    globalThis.console = original;
  }
}

/**
 * Also rejects for what would end the process instead: a stray error, a wait that nothing can end, and Ctrl-C if asked.
 * Ctrl-C is caught only on request, because a handler cannot run while a script is stuck in a loop.
 */
export async function supervised<Result>(action: () => Promise<Result>, catchCtrlC = false): Promise<Result> {
  let stop: (error: LinkworkError) => void;
  const stopped = new Promise<never>((_, reject) => {
    stop = reject;
  });
  const handlers = Object.entries({
    uncaughtException: (error: unknown) => stop(located(error, 'SCRIPT_FAILED', 'Something that was not awaited')),
    beforeExit: () => stop(new LinkworkError('SCRIPT_STALLED', 'The script awaits a promise that nothing can settle.')),
    ...(catchCtrlC && { SIGINT: () => stop(new LinkworkError('STOPPED', 'The run was stopped by Ctrl-C.')) }),
  });
  for (const [event, handler] of handlers) process.on(event, handler);
  try {
    return await Promise.race([action(), stopped]);
  } finally {
    for (const [event, handler] of handlers) process.off(event, handler);
  }
}

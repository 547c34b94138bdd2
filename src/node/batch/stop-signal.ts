/** Aborted by the first Ctrl-C or SIGTERM, or by the loss of the terminal. A second Ctrl-C or SIGTERM ends the process. */
export function stopSignal(): AbortSignal {
  const controller = new AbortController();
  const stop = (): void => {
    process.off('SIGINT', stop).off('SIGTERM', stop);
    controller.abort();
  };
  const hangUp = (): void => {
    stop();
    // Once tidied up, it ends by the signal after all: Node aborts if it must reset a terminal that is gone.
    process.once('exit', () => process.off('SIGHUP', hangUp).kill(process.pid, 'SIGHUP'));
  };
  // A closing terminal sends SIGHUP twice: the shell passes it on, and so does the kernel.
  process.on('SIGINT', stop).on('SIGTERM', stop).on('SIGHUP', hangUp);
  return controller.signal;
}

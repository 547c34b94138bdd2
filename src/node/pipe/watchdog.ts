import { Worker } from 'node:worker_threads';

/** Milliseconds. The grace lets the main thread end by itself, and complete its recordings. */
const POLL_PERIOD = 250;
const GRACE = 2000;

// Elsewhere an orphan gets a new parent. On Windows it keeps the number of the dead one.
const WATCH = `
  const { workerData: parent } = require('node:worker_threads');
  const isThere = () => {
    try {
      return process.platform === 'win32' ? process.kill(parent, 0) : process.ppid === parent;
    } catch {
      return false;
    }
  };
  setInterval(() => isThere() || setTimeout(() => process.kill(process.pid, 'SIGKILL'), ${GRACE}), ${POLL_PERIOD});`;

/** In a long computation the main thread would not see its pipe close, so another thread watches the parent. */
export function dieWithParent(): void {
  new Worker(WATCH, { eval: true, execArgv: [], workerData: process.ppid }).unref();
}

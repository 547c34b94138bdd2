import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** Runs a program to its end. A failure is a result, not an error. */
export function run(program, args, options = {}): Promise<{ code; stdout; stderr }> {
  return new Promise((resolve) => {
    execFile(program, args, { maxBuffer: 1e8, ...options }, (error, stdout, stderr) => {
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr });
    });
  });
}

export const linkwork = (args, options = {}) => run(process.execPath, [`${ROOT}dist/lib/cli.js`, ...args], options);

import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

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

/** Starts Node on these arguments, and waits for the address that it prints. */
export async function serve(cwd: string, ...args: string[]) {
  const child = spawn(process.execPath, args, { cwd, stdio: ['ignore', 'pipe', 'ignore'] });
  onTestFinished(() => void child.kill());
  await once(child.stdout, 'readable');
  const url = String(child.stdout.read()).trim();
  // Read from now on: Node throws away what is unread when a child ends.
  const rest = text(child.stdout);
  return { url, rest: () => rest };
}

export const view = (cwd: string, ...args: string[]) =>
  serve(cwd, `${ROOT}dist/lib/cli.js`, 'view', ...args, '--no-open');

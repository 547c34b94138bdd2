import { statSync } from 'node:fs';
import { resolve } from 'node:path';

/** Through links too, and for files that do not exist yet. */
export function isSameFile(a: string, b: string): boolean {
  try {
    const [first, second] = [statSync(a, { bigint: true }), statSync(b, { bigint: true })];
    return first.ino === second.ino && first.dev === second.dev;
  } catch {
    return resolve(a) === resolve(b);
  }
}

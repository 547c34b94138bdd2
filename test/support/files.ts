import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';

/** A folder of these files, with no package installed near it. It lasts for a test, or with `afterAll`, a suite. */
export function folderWith(files: Record<string, string | Uint8Array> = {}, removeAfter = onTestFinished): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'linkwork-(é) ')));
  removeAfter(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

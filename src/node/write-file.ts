import { randomUUID } from 'node:crypto';
import { open, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { LinkworkError, messageOf } from '../base/errors.ts';
import type { FileData } from '../engine/platform.ts';

const REMEDIES: Record<string, string> = {
  ENOENT: 'Its folder does not exist. Create it, or name another.',
  ENOSPC: 'The disk is full. Free some space, or write elsewhere.',
  EDQUOT: 'The disk quota is used up. Free some space, or write elsewhere.',
  EFBIG: 'It has reached the largest size that is allowed there. Write elsewhere.',
  EACCES: 'Permission was denied. Write to a folder of your own.',
  EISDIR: 'It is a folder. Name a file.',
  EEXIST: 'It is a file. Name a folder.',
};

export function writeFailure(file: string, error: unknown): LinkworkError {
  const remedy = REMEDIES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
  return new LinkworkError('WRITE_FAILED', `Could not write ${file}. ${remedy}`, { cause: error });
}

/** What `writeFileWhole` leaves if the process is killed in the middle of it. */
export const UNFINISHED = /\.[0-9a-f]{8}\.tmp$/;

/** Writes beside the file and renames, so that an earlier file survives any failure. */
export async function writeFileWhole(file: string, data: FileData): Promise<void> {
  const target = await realpath(file).catch(() => file);
  const temporary = `${target}.${randomUUID().slice(0, 8)}.tmp`;
  try {
    const existing = await stat(file).catch(() => undefined);
    // Renaming would replace a device or pipe itself.
    if (existing && !existing.isFile()) return await writeFile(file, data);
    const handle = await open(temporary, 'wx', existing?.mode);
    try {
      await writeFile(handle, data);
      await handle.sync();
    } finally {
      await handle.close();
    }
    await rename(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => undefined);
    throw error instanceof LinkworkError ? error : writeFailure(file, error);
  }
}

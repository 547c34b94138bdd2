import { checkName, invalid } from '../base/checks.ts';
import { type ByteSource, inMemory } from '../base/disk.ts';
import { LinkworkError, messageOf } from '../base/errors.ts';
import { platform } from '../engine/platform.ts';

export type FileOrBytes = string | URL | Uint8Array | ArrayBuffer;

/** `kind` is what it should be, such as "recording". `name` stands for bytes or a URL in messages. */
export async function sourceOf(given: FileOrBytes, kind: string, name?: string): Promise<ByteSource> {
  if (given instanceof ArrayBuffer) return inMemory(new Uint8Array(given), name ?? `The ${kind}`);
  if (ArrayBuffer.isView(given))
    return inMemory(new Uint8Array(given.buffer, given.byteOffset, given.byteLength), name ?? `The ${kind}`);
  if (typeof given !== 'string' && !(given instanceof URL)) {
    throw invalid(`The ${kind}`, 'a path, a URL or a Uint8Array', given);
  }
  const reference = checkName(`The ${kind}'s path`, String(given));
  if (platform.disk && !/^https?:\/\//i.test(reference)) return platform.disk.open(reference, kind);
  try {
    const response = await fetch(reference);
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    return inMemory(new Uint8Array(await response.arrayBuffer()), name ?? reference);
  } catch (error) {
    const message = `Could not fetch ${reference}: ${messageOf(error)}. Check the address.`;
    throw new LinkworkError('FILE_NOT_FOUND', message, { cause: error });
  }
}

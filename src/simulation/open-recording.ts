import { checkName, invalid } from '../base/checks.ts';
import type { ByteSource } from '../base/disk.ts';
import { LinkworkError, messageOf } from '../base/errors.ts';
import { platform } from '../engine/platform.ts';
import { Recording } from '../recording/recording.ts';
import { adopt, type Simulation } from './simulation.ts';

/**
 * Opens a path, a URL or a file's bytes, and checks all of it. A recording holds no code, and none is run.
 * `name` stands for bytes or a URL in messages.
 */
export async function openRecording(
  given: string | URL | Uint8Array | ArrayBuffer,
  name?: string,
): Promise<Recording<Simulation>> {
  const [source, { readTape }] = await Promise.all([sourceOf(given, name), import('../recording/file/mcap-reader.ts')]);
  const tape = readTape(source, platform.disk?.crc);
  return new Recording(() => tape, adopt);
}

async function sourceOf(given: string | URL | Uint8Array | ArrayBuffer, name?: string): Promise<ByteSource> {
  if (given instanceof ArrayBuffer) return inMemory(new Uint8Array(given), name);
  if (ArrayBuffer.isView(given))
    return inMemory(new Uint8Array(given.buffer, given.byteOffset, given.byteLength), name);
  if (typeof given !== 'string' && !(given instanceof URL)) {
    throw invalid('The recording', 'a path, a URL or a Uint8Array', given);
  }
  const reference = checkName("The recording's path", String(given));
  if (platform.disk && !/^https?:\/\//i.test(reference)) return platform.disk.open(reference);
  try {
    const response = await fetch(reference);
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    return inMemory(new Uint8Array(await response.arrayBuffer()), name ?? reference);
  } catch (error) {
    const message = `Could not fetch ${reference}: ${messageOf(error)}. Check the address.`;
    throw new LinkworkError('FILE_NOT_FOUND', message, { cause: error });
  }
}

function inMemory(bytes: Uint8Array, name = 'The recording'): ByteSource {
  return { name, size: bytes.length, read: (offset, length) => bytes.subarray(offset, offset + length) };
}

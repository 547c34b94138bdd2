// Recordings on Node's file system. Everything is synchronous, because `step` may run for hours without a pause.
import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { crc32 } from 'node:zlib';
import { type ByteSource, type Disk, type GrowingFile, inMemory } from '../base/disk.ts';
import { LinkworkError, messageOf } from '../base/errors.ts';
import { printable } from '../base/log.ts';
import { writeFailure } from './write-file.ts';

const TENDING_MILLISECONDS = 200;

function readAt(descriptor: number, offset: number, length: number): Uint8Array {
  // Zeroing it would take as long as reading. What is not filled is cut off.
  const bytes = new Uint8Array(Buffer.allocUnsafeSlow(length).buffer);
  let filled = 0;
  for (let count = 1; count > 0 && filled < length; filled += count) {
    count = fs.readSync(descriptor, bytes, filled, length - filled, offset + filled);
  }
  return bytes.subarray(0, filled);
}

/** No descriptor stays open, so a recording needs no closing. */
function readPath(path: string, offset: number, length: number): Uint8Array {
  const descriptor = fs.openSync(path, 'r');
  try {
    return readAt(descriptor, offset, length);
  } finally {
    fs.closeSync(descriptor);
  }
}

const pathOf = (name: string): string => (name.startsWith('file:') ? fileURLToPath(name) : name);

function list(name: string): string[] | undefined {
  try {
    return fs.readdirSync(pathOf(name)).map((file) => join(pathOf(name), file));
  } catch {
    return undefined;
  }
}

function open(name: string, kind: string): ByteSource {
  try {
    const path = resolve(pathOf(name));
    const found = fs.statSync(path);
    // A pipe can be read only once.
    if (found.isFIFO() || found.isSocket()) return inMemory(fs.readFileSync(path), name);
    if (!found.isFile()) throw new Error('it is not a file');
    fs.accessSync(path, fs.constants.R_OK);
    return { name, size: found.size, read: (offset, length) => readPath(path, offset, length) };
  } catch (error) {
    const problem = (error as NodeJS.ErrnoException).code === 'ENOENT' ? 'there is no such file' : messageOf(error);
    const message = `Could not read ${name}: ${problem}. Give the path of a ${kind}.`;
    throw new LinkworkError('FILE_NOT_FOUND', message, { cause: error });
  }
}

const realPath = (path: string): string => (fs.existsSync(path) ? fs.realpathSync(path) : resolve(path));

class StreamedFile implements GrowingFile {
  readonly name: string;
  size = 0;
  /** Where the file is, and where it belongs once it is whole. A scratch file has neither. */
  #place: { now: string; final: string } | undefined;
  #descriptor: number | undefined;
  readonly #isRegular: boolean;
  #hasEnding = false;

  constructor(name: string, descriptor: number, place?: { now: string; final: string }) {
    this.name = name;
    this.#descriptor = descriptor;
    this.#place = place;
    this.#isRegular = fs.fstatSync(descriptor).isFile();
  }

  append(bytes: Uint8Array): void {
    this.#write(bytes);
    this.size += bytes.length;
  }

  finish(ending: Uint8Array): void {
    this.#write(ending);
    this.#hasEnding = true;
    if (!this.#isRegular || !this.#place) return;
    const { now, final } = this.#place;
    attempt(this.name, () => {
      fs.fsyncSync(this.#descriptor as number);
      if (now !== final) fs.renameSync(now, final);
    });
    this.#place = { now: final, final };
  }

  read(offset: number, length: number): Uint8Array {
    return this.#place ? readPath(this.#place.now, offset, length) : readAt(this.#descriptor as number, offset, length);
  }

  isAt(path: string): boolean {
    return this.#place !== undefined && realPath(path) === realPath(this.#place.final);
  }

  close(): void {
    if (this.#descriptor !== undefined) fs.closeSync(this.#descriptor);
    this.#descriptor = undefined;
  }

  #write(bytes: Uint8Array): void {
    const descriptor = this.#descriptor as number;
    try {
      if (this.#hasEnding) fs.ftruncateSync(descriptor, this.size);
      this.#hasEnding = false;
      for (let at = 0; at < bytes.length; ) {
        at += fs.writeSync(descriptor, bytes, at, bytes.length - at, this.#isRegular ? this.size + at : null);
      }
    } catch (error) {
      if (this.#place) this.close();
      throw writeFailure(this.name, error);
    }
  }
}

function attempt<Result>(name: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw writeFailure(name, error);
  }
}

/** A file that is already there stays as it is until the new one, which grows beside it, is whole. */
function create(name: string): GrowingFile {
  return attempt(name, () => {
    const existing = fs.statSync(name, { throwIfNoEntry: false });
    if (!existing?.isFile()) {
      return new StreamedFile(name, fs.openSync(name, 'w'), { now: resolve(name), final: resolve(name) });
    }
    const final = fs.realpathSync(name);
    fs.accessSync(final, fs.constants.W_OK);
    const stem = final.replace(/\.mcap$/i, '');
    let now = `${stem}.partial.mcap`;
    for (let count = 2; fs.existsSync(now); count++) now = `${stem}.partial-${count}.mcap`;
    return new StreamedFile(name, fs.openSync(now, 'wx', existing.mode), { now, final });
  });
}

const abandoned = new FinalizationRegistry<number>((descriptor) => fs.close(descriptor, () => {}));

function scratch(): GrowingFile {
  const path = join(tmpdir(), `linkwork-${randomUUID()}.mcap`);
  const descriptor = attempt(path, () => fs.openSync(path, 'wx+', 0o600));
  fs.unlinkSync(path);
  const file = new StreamedFile(path, descriptor);
  abandoned.register(file, descriptor);
  return file;
}

const closers = new Set<() => void>();

function closeAll(): void {
  for (const close of closers) {
    try {
      close();
    } catch (error) {
      console.error(printable(`error WRITE_FAILED: ${messageOf(error)}`));
      process.exitCode ||= 2;
    }
  }
}

function tend(flush: () => void, close: () => void): () => void {
  const timer = setInterval(flush, TENDING_MILLISECONDS).unref();
  if (closers.size === 0) process.on('exit', closeAll);
  closers.add(close);
  return () => {
    clearInterval(timer);
    closers.delete(close);
    if (closers.size === 0) process.off('exit', closeAll);
  };
}

export const disk: Disk = { crc: crc32, open, list, create, scratch, tend };

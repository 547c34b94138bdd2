/** The CRC-32 of the bytes that gave `earlier`, followed by these. */
export type Crc = (bytes: Uint8Array, earlier?: number) => number;

export interface ByteSource {
  readonly name: string;
  readonly size: number;
  read(offset: number, length: number): Uint8Array;
}

export function inMemory(bytes: Uint8Array, name: string): ByteSource {
  return { name, size: bytes.length, read: (offset, length) => bytes.subarray(offset, offset + length) };
}

/** A file that grows while ticks run, so every call is synchronous. */
export interface GrowingFile extends ByteSource {
  append(bytes: Uint8Array): void;
  /** Writes the ending and puts the file in its place. A later `append` takes the ending away again. */
  finish(ending: Uint8Array): void;
  close(): void;
  isAt(path: string): boolean;
}

/** What recordings use of a file system, where there is one. */
export interface Disk {
  readonly crc: Crc;
  /** `kind` is what the file should be, for a message. */
  open(path: string, kind: string): ByteSource;
  /** The paths in a folder, or undefined if it is none. */
  list(path: string): string[] | undefined;
  create(path: string): GrowingFile;
  /** A file with no name, which is gone once nothing refers to it. */
  scratch(): GrowingFile;
  /** Calls `flush` a few times a second, and `close` if the process ends first. Returns a function that ends both. */
  tend(flush: () => void, close: () => void): () => void;
}

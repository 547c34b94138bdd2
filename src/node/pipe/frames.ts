// A frame is two lengths, JSON, and the bytes of its arrays. docs/python.md has the protocol.
import { LinkworkError } from '../../base/errors.ts';

export const PROTOCOL_VERSION = 1;

const HEADER = 8;
const MOST_TEXT = 1 << 28;
const MOST_BYTES = 1 << 30;

export interface Frame {
  readonly text: string;
  readonly bytes: Buffer;
}

export const badMessage = (why: string): LinkworkError => new LinkworkError('BAD_MESSAGE', why);

function checkLengths(text: number, bytes: number): void {
  if (text <= MOST_TEXT && bytes <= MOST_BYTES) return;
  const message = `A message holds at most 256 MiB of JSON and 1 GiB of arrays, and this has ${text} and ${bytes} bytes. Ask for it in parts.`;
  throw new LinkworkError('MESSAGE_TOO_LARGE', message);
}

/** A list goes as doubles. */
export type Row = number[] | ArrayBufferView;

/** The arrays of one frame. Each starts at a multiple of 8, so that a reader can use it in place. */
export class Attachments {
  readonly parts: { readonly at: number; readonly rows: readonly Row[] }[] = [];
  size = 0;

  /** Lays equal rows end to end, and gives their offset. */
  add(rows: readonly Row[]): number {
    const at = 8 * Math.ceil(this.size / 8);
    this.parts.push({ at, rows });
    this.size = at + rows.length * (Array.isArray(rows[0]) ? 8 * rows[0].length : rows[0].byteLength);
    return at;
  }
}

export function encodeFrame(message: unknown, { parts, size } = new Attachments()): Buffer {
  const text = JSON.stringify(message);
  const length = Buffer.byteLength(text);
  checkLengths(length, size);
  const frame = Buffer.allocUnsafe(HEADER + length + size).fill(0, HEADER + length);
  frame.writeUInt32LE(length, 0);
  frame.writeUInt32LE(size, 4);
  frame.write(text, HEADER);
  for (const { at, rows } of parts) {
    let next = HEADER + length + at;
    for (const row of rows) {
      if (Array.isArray(row)) for (const value of row) next = frame.writeDoubleLE(value, next);
      else next += Buffer.from(row.buffer, row.byteOffset, row.byteLength).copy(frame, next);
    }
  }
  return frame;
}

/** Cuts a stream into frames, wherever its chunks end. */
export class FrameReader {
  #chunks: Buffer[] = [];
  #size = 0;
  #needed = HEADER;

  push(chunk: Buffer): Frame[] {
    this.#chunks.push(chunk);
    this.#size += chunk.length;
    if (this.#size < this.#needed) return [];
    let rest = this.#chunks.length === 1 ? chunk : Buffer.concat(this.#chunks);
    const frames: Frame[] = [];
    for (this.#needed = HEADER; rest.length >= HEADER; this.#needed = HEADER) {
      const [text, bytes] = [rest.readUInt32LE(0), rest.readUInt32LE(4)];
      checkLengths(text, bytes);
      this.#needed = HEADER + text + bytes;
      if (rest.length < this.#needed) break;
      const start = HEADER + text;
      frames.push({ text: rest.toString('utf8', HEADER, start), bytes: rest.subarray(start, this.#needed) });
      rest = rest.subarray(this.#needed);
    }
    this.#chunks = rest.length > 0 ? [rest] : [];
    this.#size = rest.length;
    return frames;
  }
}

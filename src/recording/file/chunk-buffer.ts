import { Opcode } from '@mcap/core';
import { withRoom } from '../../math/buffers.ts';

/** Its messages are JSON. */
export interface Channel {
  readonly id: number;
  readonly topic: string;
  readonly schema: { readonly title: string };
}

/** An uncompressed chunk's opcode, length, two times, size, checksum, empty compression name and records' length. */
const CHUNK_HEAD = 49;
/** A message's opcode, length, channel, sequence number and two times. */
const MESSAGE_HEAD = 31;
/** A message index's opcode, length, channel and entries' length. */
const INDEX_HEAD = 15;

export const nanoseconds = (seconds: number): number => Math.max(0, Math.round(seconds * 1e9));

function setUint64(view: DataView, at: number, value: number): void {
  view.setUint32(at, value >>> 0, true);
  view.setUint32(at + 4, value / 0x1_0000_0000, true);
}

function openRecord(view: DataView, at: number, opcode: Opcode, end: number): void {
  view.setUint8(at, opcode);
  setUint64(view, at + 1, end - at - 9);
}

/** Builds a chunk in place. The library's builders copy it four times, and work in big integers. */
export class ChunkBuffer {
  /** Those that have a message here. */
  channels: Channel[] = [];
  startTime = Infinity;
  endTime = 0;
  /** For each channel, its messages' times and offsets in turn. */
  readonly #indexes = new Map<number, number[]>();
  #bytes = new Uint8Array(CHUNK_HEAD);
  #view = new DataView(this.#bytes.buffer);
  #size = CHUNK_HEAD;

  get records(): Uint8Array {
    return this.#bytes.subarray(CHUNK_HEAD, this.#size);
  }

  reset(): void {
    [this.#size, this.channels, this.startTime, this.endTime] = [CHUNK_HEAD, [], Infinity, 0];
    this.#indexes.clear();
  }

  /** In the order of time. */
  add(channel: Channel, time: number, data: Uint8Array): void {
    const at = this.#size;
    const stamp = nanoseconds(time);
    const index = this.#indexes.get(channel.id);
    if (index) index.push(stamp, at - CHUNK_HEAD);
    else {
      this.#indexes.set(channel.id, [stamp, at - CHUNK_HEAD]);
      this.channels.push(channel);
    }
    this.startTime = Math.min(this.startTime, time);
    this.endTime = Math.max(this.endTime, time);
    this.#size += MESSAGE_HEAD + data.length;
    if (this.#size > this.#bytes.length) {
      this.#bytes = withRoom(this.#bytes, this.#size);
      this.#view = new DataView(this.#bytes.buffer);
    }
    const view = this.#view;
    openRecord(view, at, Opcode.MESSAGE, this.#size);
    view.setUint16(at + 9, channel.id, true);
    view.setUint32(at + 11, 0, true);
    setUint64(view, at + 15, stamp);
    setUint64(view, at + 23, stamp);
    this.#bytes.set(data, at + MESSAGE_HEAD);
  }

  /** The whole record, uncompressed. */
  asRecord(): Uint8Array {
    const view = this.#view;
    openRecord(view, 0, Opcode.CHUNK, this.#size);
    setUint64(view, 9, nanoseconds(this.startTime));
    setUint64(view, 17, nanoseconds(this.endTime));
    setUint64(view, 25, this.#size - CHUNK_HEAD);
    setUint64(view, 41, this.#size - CHUNK_HEAD);
    return this.#bytes.subarray(0, this.#size);
  }

  indexOf(channel: number): { record: Uint8Array; count: number } {
    const index = this.#indexes.get(channel) ?? [];
    const view = new DataView(new ArrayBuffer(INDEX_HEAD + 8 * index.length));
    openRecord(view, 0, Opcode.MESSAGE_INDEX, view.byteLength);
    view.setUint16(9, channel, true);
    view.setUint32(11, 8 * index.length, true);
    for (let i = 0; i < index.length; i++) setUint64(view, INDEX_HEAD + 8 * i, index[i]);
    return { record: new Uint8Array(view.buffer), count: index.length / 2 };
  }
}

import { Opcode } from '@mcap/core';
import { withRoom } from '../../math/buffers.ts';

/** An uncompressed chunk's opcode, length, two times, size, checksum, empty compression name and records' length. */
const CHUNK_HEAD = 49;
/** A message's opcode, length, channel, sequence number and two times. */
const MESSAGE_HEAD = 31;

/** Builds a chunk in place. The library's builders copy it four times, which slows a fast run by a tenth. */
export class ChunkBuffer {
  /** For each channel, its messages' times and offsets. */
  readonly indexes = new Map<number, [bigint, bigint][]>();
  #bytes = new Uint8Array(CHUNK_HEAD);
  #size = CHUNK_HEAD;

  get records(): Uint8Array {
    return this.#bytes.subarray(CHUNK_HEAD, this.#size);
  }

  reset(): void {
    this.#size = CHUNK_HEAD;
    this.indexes.clear();
  }

  add(channel: number, time: bigint, data: Uint8Array): void {
    const at = this.#size;
    const index = this.indexes.get(channel) ?? [];
    index.push([time, BigInt(at - CHUNK_HEAD)]);
    this.indexes.set(channel, index);
    this.#size += MESSAGE_HEAD + data.length;
    this.#bytes = withRoom(this.#bytes, this.#size);
    const head = this.#open(at, Opcode.MESSAGE);
    head.setUint16(9, channel, true);
    head.setUint32(11, 0, true);
    head.setBigUint64(15, time, true);
    head.setBigUint64(23, time, true);
    this.#bytes.set(data, at + MESSAGE_HEAD);
  }

  /** The whole record, uncompressed. */
  asRecord(startTime: bigint, endTime: bigint, checksum: number): Uint8Array {
    const head = this.#open(0, Opcode.CHUNK);
    const size = BigInt(this.#size - CHUNK_HEAD);
    head.setBigUint64(9, startTime, true);
    head.setBigUint64(17, endTime, true);
    head.setBigUint64(25, size, true);
    head.setUint32(33, checksum, true);
    head.setBigUint64(41, size, true);
    return this.#bytes.subarray(0, this.#size);
  }

  /** Begins a record that reaches to the end of what has been added. */
  #open(at: number, opcode: Opcode): DataView {
    const head = new DataView(this.#bytes.buffer, at);
    head.setUint8(0, opcode);
    head.setBigUint64(1, BigInt(this.#size - at - 9), true);
    return head;
  }
}

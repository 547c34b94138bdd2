import { McapRecordBuilder, type McapTypes, Opcode } from '@mcap/core';
import type { Crc } from '../../base/disk.ts';
import { joinBytes } from '../../math/buffers.ts';
import type { RobotBundle } from '../../model/robot-model.ts';
import { BlockRecord } from './block-record.ts';
import { type Channel, type ChunkBuffer, nanoseconds } from './chunk-buffer.ts';
import { portableCrc } from './crc.ts';
import { type Block, type DisplayRates, FORMAT_VERSION, LIBRARY, METADATA_NAME } from './format.ts';
import { attachmentName, packRobot } from './robot-archive.ts';
import type { Compress } from './zstd.ts';

interface WriterOptions {
  readonly engineRevision: number;
  readonly display: DisplayRates;
  readonly crc?: Crc;
}

/** The footer's opcode, length and two offsets, which the summary's checksum covers. */
const FOOTER_HEAD = 25;

/**
 * Turns a recording into the bytes of an indexed MCAP file, piece by piece. A piece is valid until the next of its kind.
 * The library's own writer is asynchronous, and a tick cannot wait.
 */
export class McapEncoder {
  /** How many bytes have been given out, the ending aside. */
  size = 0;
  /** Of those bytes. */
  checksum = 0;
  readonly #options: WriterOptions;
  readonly #crc: Crc;
  readonly #record = new BlockRecord();
  readonly #schemas = new Map<object, McapTypes.Schema>();
  readonly #channels = new Map<number, McapTypes.Channel>();
  readonly #chunkIndexes = new McapRecordBuilder();
  readonly #attachmentIndexes = new McapRecordBuilder();
  readonly #metadataIndexes = new McapRecordBuilder();
  readonly #messageCounts = new Map<number, bigint>();
  #counts = { chunkCount: 0, attachmentCount: 0, messageStartTime: 0n, messageEndTime: 0n };

  constructor(options: WriterOptions) {
    this.#options = options;
    this.#crc = options.crc ?? portableCrc;
  }

  opening(): Uint8Array {
    const { engineRevision, display } = this.#options;
    const given = Object.entries({ format: FORMAT_VERSION, engineRevision, ...display });
    const metadata = new Map(given.flatMap(([key, value]) => (value === undefined ? [] : [[key, `${value}`]])));
    const bytes = build((out) => {
      out.writeMagic();
      out.writeHeader({ profile: '', library: LIBRARY });
      const offset = BigInt(out.length);
      const length = out.writeMetadata({ name: METADATA_NAME, metadata });
      this.#metadataIndexes.writeMetadataIndex({ offset, length, name: METADATA_NAME });
    });
    return this.#commit(bytes);
  }

  robot(key: string, bundle: RobotBundle): Uint8Array {
    const about = { name: attachmentName(key), logTime: 0n, createTime: 0n, mediaType: 'application/zip' };
    const data = packRobot(bundle);
    const bytes = build((out) => out.writeAttachment({ ...about, data }));
    const place = { offset: BigInt(this.size), length: BigInt(bytes.length), dataSize: BigInt(data.length) };
    this.#attachmentIndexes.writeAttachmentIndex({ ...about, ...place });
    this.#counts.attachmentCount++;
    return this.#commit(bytes);
  }

  /** It ends in the checksum of the file so far, so a file that is cut anywhere can still be checked. */
  block(block: Block, compress?: Compress): Uint8Array {
    const bytes = this.#record.encode(block, compress);
    this.#commit(bytes.subarray(0, -4));
    new DataView(bytes.buffer, bytes.byteOffset).setUint32(bytes.length - 4, this.checksum, true);
    this.#commit(bytes.subarray(-4));
    return bytes;
  }

  /** The channels that are new, the chunk, and its message indexes. The chunk has no checksum of its own. */
  chunk(chunk: ChunkBuffer, compress?: Compress): Uint8Array[] {
    const channels = this.#commit(build((out) => this.#declare(out, chunk.channels)));
    const { records } = chunk;
    const packed = compress?.(records);
    const [messageStartTime, messageEndTime] = [chunk.startTime, chunk.endTime].map((time) =>
      BigInt(nanoseconds(time)),
    );
    const compression = packed ? 'zstd' : '';
    const about = { messageStartTime, messageEndTime, compression, uncompressedSize: BigInt(records.length) };
    const bytes = packed
      ? build((out) => out.writeChunk({ ...about, uncompressedCrc: 0, records: packed }))
      : chunk.asRecord();
    const messageIndexOffsets = new Map<number, bigint>();
    let indexLength = 0;
    const indexes = chunk.channels.map(({ id }) => {
      const { record, count } = chunk.indexOf(id);
      messageIndexOffsets.set(id, BigInt(this.size + bytes.length + indexLength));
      this.#messageCounts.set(id, (this.#messageCounts.get(id) ?? 0n) + BigInt(count));
      indexLength += record.length;
      return record;
    });
    this.#chunkIndexes.writeChunkIndex({
      ...about,
      chunkStartOffset: BigInt(this.size),
      chunkLength: BigInt(bytes.length),
      messageIndexOffsets,
      messageIndexLength: BigInt(indexLength),
      compressedSize: BigInt((packed ?? records).length),
    });
    if (this.#counts.chunkCount++ === 0) this.#counts.messageStartTime = messageStartTime;
    if (messageEndTime > this.#counts.messageEndTime) this.#counts.messageEndTime = messageEndTime;
    return [channels, this.#commit(bytes), this.#commit(joinBytes(indexes))];
  }

  /** What makes the bytes so far a complete file. More may follow in its place. */
  ending(): Uint8Array {
    const dataEnd = build((out) => out.writeDataEnd({ dataSectionCrc: this.checksum }));
    const groups: [Opcode, Uint8Array][] = [
      [Opcode.SCHEMA, build((out) => this.#schemas.forEach(out.writeSchema, out))],
      [Opcode.CHANNEL, build((out) => this.#channels.forEach(out.writeChannel, out))],
      [Opcode.STATISTICS, build((out) => this.#writeStatistics(out))],
      [Opcode.CHUNK_INDEX, this.#chunkIndexes.buffer],
      [Opcode.ATTACHMENT_INDEX, this.#attachmentIndexes.buffer],
      [Opcode.METADATA_INDEX, this.#metadataIndexes.buffer],
    ];
    const summaryStart = BigInt(this.size + dataEnd.length);
    let groupStart = summaryStart;
    const offsets = build((out) => {
      for (const [groupOpcode, { length }] of groups) {
        if (length > 0) out.writeSummaryOffset({ groupOpcode, groupStart, groupLength: BigInt(length) });
        groupStart += BigInt(length);
      }
    });
    const summary = [...groups.map(([, bytes]) => bytes), offsets];
    const footer = (summaryCrc: number): Uint8Array =>
      build((out) => {
        out.writeFooter({ summaryStart, summaryOffsetStart: groupStart, summaryCrc });
        out.writeMagic();
      });
    const summaryCrc = this.#crc(joinBytes([...summary, footer(0).subarray(0, FOOTER_HEAD)]));
    return joinBytes([dataEnd, ...summary, footer(summaryCrc)]);
  }

  #commit(bytes: Uint8Array): Uint8Array {
    this.size += bytes.length;
    this.checksum = this.#crc(bytes, this.checksum);
    return bytes;
  }

  #declare(out: McapRecordBuilder, channels: readonly Channel[]): void {
    for (const { id, topic, schema } of channels.filter(({ id }) => !this.#channels.has(id))) {
      let known = this.#schemas.get(schema);
      if (!known) {
        const data = new TextEncoder().encode(JSON.stringify(schema));
        known = { id: this.#schemas.size + 1, name: schema.title, encoding: 'jsonschema', data };
        this.#schemas.set(schema, known);
        out.writeSchema(known);
      }
      const channel = { id, topic, schemaId: known.id, messageEncoding: 'json', metadata: new Map() };
      this.#channels.set(id, channel);
      out.writeChannel(channel);
    }
  }

  #writeStatistics(out: McapRecordBuilder): void {
    out.writeStatistics({
      ...this.#counts,
      messageCount: [...this.#messageCounts.values()].reduce((sum, count) => sum + count, 0n),
      schemaCount: this.#schemas.size,
      channelCount: this.#channels.size,
      metadataCount: 1,
      channelMessageCounts: this.#messageCounts,
    });
  }
}

function build(write: (out: McapRecordBuilder) => void): Uint8Array {
  const out = new McapRecordBuilder();
  write(out);
  return out.buffer;
}

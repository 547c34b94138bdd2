import { FrameTransforms, JointStates } from '@foxglove/schemas/jsonschema';
import { McapRecordBuilder, Opcode } from '@mcap/core';
import type { Crc } from '../../base/disk.ts';
import { joinBytes } from '../../math/buffers.ts';
import type { RobotBundle } from '../../model/robot-model.ts';
import { messagesOf } from './block-messages.ts';
import { channelOf, writeChannels } from './channels.ts';
import { ChunkBuffer } from './chunk-buffer.ts';
import { portableCrc } from './crc.ts';
import { type Block, type BlockOutline, FORMAT_VERSION, LIBRARY, METADATA_NAME, TOPICS, type Topic } from './format.ts';
import { attachmentName, packRobot } from './robot-archive.ts';

interface WriterOptions {
  readonly engineRevision: number;
  /** Whether the file has the display channels. */
  readonly display: boolean;
  readonly compress?: (bytes: Uint8Array) => Uint8Array;
  readonly crc?: Crc;
}

const SCHEMAS: readonly (readonly [Topic, { title: string }])[] = [
  ['/tf', FrameTransforms],
  ['/joints', JointStates],
];
/** The footer's opcode, length and two offsets, which the summary's checksum covers. */
const FOOTER_HEAD = 25;

let compressor: Promise<(bytes: Uint8Array) => Uint8Array> | undefined;

export function loadCompressor(): Promise<(bytes: Uint8Array) => Uint8Array> {
  compressor ??= import('@bokuweb/zstd-wasm').then(async ({ init, compress }) => {
    await init();
    return (bytes) => compress(bytes, 1);
  });
  return compressor;
}

const nanoseconds = (seconds: number): bigint => BigInt(Math.max(0, Math.round(seconds * 1e9)));

/**
 * Turns a recording into the bytes of an indexed MCAP file, piece by piece. An uncompressed chunk is valid until the next.
 * The library's own writer is asynchronous, and a tick cannot wait.
 */
export class McapEncoder {
  /** How many bytes have been given out, the ending aside. */
  size = 0;
  readonly #options: WriterOptions;
  readonly #crc: Crc;
  readonly #chunk = new ChunkBuffer();
  readonly #chunkIndexes = new McapRecordBuilder();
  readonly #attachmentIndexes = new McapRecordBuilder();
  readonly #metadataIndexes = new McapRecordBuilder();
  readonly #messageCounts = new Map<number, bigint>();
  #counts = { chunkCount: 0, attachmentCount: 0, messageStartTime: 0n, messageEndTime: 0n };
  #checksum = 0;
  #previous: BlockOutline | undefined;

  constructor(options: WriterOptions) {
    this.#options = options;
    this.#crc = options.crc ?? portableCrc;
  }

  opening(): Uint8Array {
    const versions = { format: `${FORMAT_VERSION}`, engineRevision: `${this.#options.engineRevision}` };
    const bytes = build((out) => {
      out.writeMagic();
      out.writeHeader({ profile: '', library: LIBRARY });
      const offset = BigInt(out.length);
      const length = out.writeMetadata({ name: METADATA_NAME, metadata: new Map(Object.entries(versions)) });
      this.#metadataIndexes.writeMetadataIndex({ offset, length, name: METADATA_NAME });
      this.#writeSchemas(out);
      this.#writeChannels(out);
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

  /** A chunk, and its message indexes. */
  block(block: Block): Uint8Array[] {
    const chunk = this.#chunk;
    const messageStartTime = nanoseconds(block.startTime);
    let messageEndTime = messageStartTime;
    chunk.reset();
    for (const { topic, time, data } of messagesOf(block, this.#previous)) {
      messageEndTime = nanoseconds(time);
      chunk.add(channelOf(topic), messageEndTime, data);
    }
    this.#previous = block;
    const { records } = chunk;
    const packed = this.#options.compress?.(records);
    const compression = packed ? 'zstd' : '';
    const about = { messageStartTime, messageEndTime, compression, uncompressedSize: BigInt(records.length) };
    const uncompressedCrc = this.#crc(records);
    const bytes = packed
      ? build((out) => out.writeChunk({ ...about, uncompressedCrc, records: packed }))
      : chunk.asRecord(messageStartTime, messageEndTime, uncompressedCrc);
    const messageIndexOffsets = new Map<number, bigint>();
    const indexes = build((out) => {
      for (const [channelId, index] of chunk.indexes) {
        messageIndexOffsets.set(channelId, BigInt(this.size + bytes.length + out.length));
        this.#messageCounts.set(channelId, (this.#messageCounts.get(channelId) ?? 0n) + BigInt(index.length));
        out.writeMessageIndex({ channelId, records: index });
      }
    });
    this.#chunkIndexes.writeChunkIndex({
      ...about,
      chunkStartOffset: BigInt(this.size),
      chunkLength: BigInt(bytes.length),
      messageIndexOffsets,
      messageIndexLength: BigInt(indexes.length),
      compressedSize: BigInt((packed ?? records).length),
    });
    if (this.#counts.chunkCount++ === 0) this.#counts.messageStartTime = messageStartTime;
    this.#counts.messageEndTime = messageEndTime;
    return [this.#commit(bytes), this.#commit(indexes)];
  }

  /** What makes the bytes so far a complete file. More may follow in its place. */
  ending(): Uint8Array {
    const dataEnd = build((out) => out.writeDataEnd({ dataSectionCrc: this.#checksum }));
    const groups: [Opcode, Uint8Array][] = [
      [Opcode.SCHEMA, build((out) => this.#writeSchemas(out))],
      [Opcode.CHANNEL, build((out) => this.#writeChannels(out))],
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
    this.#checksum = this.#crc(bytes, this.#checksum);
    return bytes;
  }

  get #schemas(): typeof SCHEMAS {
    return this.#options.display ? SCHEMAS : [];
  }

  get #topics(): Topic[] {
    return TOPICS.filter((topic) => this.#options.display || topic.startsWith('/linkwork/'));
  }

  #writeSchemas(out: McapRecordBuilder): void {
    for (const [i, [, schema]] of this.#schemas.entries()) {
      const data = new TextEncoder().encode(JSON.stringify(schema));
      out.writeSchema({ id: i + 1, name: schema.title, encoding: 'jsonschema', data });
    }
  }

  #writeChannels(out: McapRecordBuilder): void {
    writeChannels(out, this.#topics, new Map(this.#schemas.map(([topic], i) => [topic, i + 1])));
  }

  #writeStatistics(out: McapRecordBuilder): void {
    out.writeStatistics({
      ...this.#counts,
      messageCount: [...this.#messageCounts.values()].reduce((sum, count) => sum + count, 0n),
      schemaCount: this.#schemas.length,
      channelCount: this.#topics.length,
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

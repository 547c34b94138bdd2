// Goes once through a ROS 2 bag's MCAP files, and keeps its topics of joints.
import { MCAP_MAGIC, McapStreamReader, type TypedMcapRecord } from '@mcap/core';
import { Decompress } from 'fzstd';
import type { ByteSource } from '../../base/disk.ts';
import { LinkworkError, messageOf, type Warning } from '../../base/errors.ts';
import { platform } from '../../engine/platform.ts';
import { joinBytes } from '../../math/buffers.ts';
import { refusal, WarningList } from '../../model/diagnostics.ts';
import { Budget, checkLimit, isLimitError } from '../../model/limits.ts';
import { LIBRARY } from '../../recording/file/format.ts';
import { unzstd } from '../../recording/file/mcap-records.ts';
import { JointTopic, TOPIC_TYPES } from './joint-topic.ts';
import { unlz4 } from './lz4.ts';

export interface Bag {
  /** For messages. */
  readonly file: string;
  readonly topics: readonly JointTopic[];
  readonly otherTopics: readonly string[];
  readonly warnings: readonly Warning[];
}

const ZSTD_MAGIC = [0x28, 0xb5, 0x2f, 0xfd];
const SQLITE_MAGIC = [...new TextEncoder().encode('SQLite format 3')];
const ROS1_MAGIC = [...new TextEncoder().encode('#ROSBAG')];
/** Bytes that are read at a time, and that are unpacked at a time: zstd can make 32,768 of each. */
const [PIECE, PACKED_PIECE] = [1 << 20, 1 << 12];

const begins = (bytes: Uint8Array, magic: readonly number[]): boolean => magic.every((byte, i) => bytes[i] === byte);

/** By its first bytes. The kinds that cannot be read count too, so that they are named for what they are. */
export function isBag({ read }: ByteSource): boolean {
  const head = read(0, 16);
  return [MCAP_MAGIC, ZSTD_MAGIC, SQLITE_MAGIC, ROS1_MAGIC].some((magic) => begins(head, magic));
}

function checkIsMcap(head: Uint8Array, file: string): void {
  const refuse = (message: string): LinkworkError => refusal('INVALID_TRAJECTORY', { file }, message);
  if (begins(head, SQLITE_MAGIC))
    throw refuse('this bag is stored in SQLite. Convert it to MCAP with "ros2 bag convert", or record with "-s mcap".');
  if (begins(head, ROS1_MAGIC))
    throw refuse('this is a ROS 1 bag. Convert it with "rosbags-convert --dst-storage mcap".');
  if (!begins(head, MCAP_MAGIC) && !begins(head, ZSTD_MAGIC)) throw refuse('this is no MCAP file. Give a ROS 2 bag.');
}

/** For a whole file or a single message, which rosbag2 can compress too. */
function unpacking(take: (piece: Uint8Array) => void): (packed: Uint8Array) => void {
  const stream = new Decompress(take);
  return (packed) => {
    for (let at = 0; at < packed.length; at += PACKED_PIECE) stream.push(packed.subarray(at, at + PACKED_PIECE));
  };
}

class BagReader {
  readonly topics = new Map<string, JointTopic>();
  readonly otherTopics = new Set<string>();
  readonly warnings = new WarningList();
  readonly #unpacked = new Budget('bagBytes');
  readonly #values = new Budget('bagValues');
  /** The whole second of the first message. */
  #origin: bigint | undefined;
  #file = '';
  #types = new Map<number, string>();
  #channels = new Map<number, JointTopic>();

  async read(source: ByteSource): Promise<void> {
    const { name: file, size } = source;
    [this.#file, this.#types, this.#channels] = [file, new Map(), new Map()];
    checkLimit('bagBytes', size, { file });
    checkIsMcap(source.read(0, 16), file);
    const sized = (bytes: bigint): number => {
      checkLimit('fileBytes', Number(bytes), { file: `${file}, in a chunk` });
      this.#unpacked.spend(Number(bytes), { file });
      return Number(bytes);
    };
    const reader = new McapStreamReader({
      decompressHandlers: {
        zstd: (bytes, size) => unzstd(bytes, sized(size)),
        lz4: (bytes, size) => unlz4(bytes, sized(size)),
      },
    });
    let isFirst = true;
    const take = (piece: Uint8Array): void => {
      // Only now does a compressed file show what it holds.
      if (isFirst && begins(piece, SQLITE_MAGIC)) checkIsMcap(piece, file);
      isFirst = false;
      reader.append(piece);
      for (let record = reader.nextRecord(); record; record = reader.nextRecord()) this.#take(record);
      checkLimit('fileBytes', reader.bytesRemaining(), { file: `${file}, in a record` });
    };
    try {
      const isPacked = begins(source.read(0, 4), ZSTD_MAGIC);
      const feed = isPacked ? unpacking((piece) => sized(BigInt(piece.length)) && take(piece)) : take;
      for (let at = 0; at < size; at += PIECE) {
        feed(source.read(at, PIECE));
        await platform.pause(0);
      }
      if (!reader.done() && begins(source.read(Math.max(1, size - MCAP_MAGIC.length), MCAP_MAGIC.length), MCAP_MAGIC))
        throw new Error('a record runs past its end');
    } catch (error) {
      if (error instanceof LinkworkError && error.code !== 'INVALID_ARGUMENT') throw error;
      const problem = messageOf(error).replace(/ \[.*|\.$/s, '');
      throw refusal(
        'INVALID_TRAJECTORY',
        { file },
        `the bag is damaged (${problem}). Copy it again, or try "mcap recover".`,
      );
    }
    if (reader.done()) return;
    this.warnings.add(
      'BAG_CUT_SHORT',
      { file },
      'The bag was cut short, and is read as far as it is whole.',
      'Copy it again, if there is more.',
    );
  }

  #take(record: TypedMcapRecord): void {
    if (record.type === 'Header' && record.library.startsWith(LIBRARY)) {
      const message =
        'this is a recording of Linkwork, and no bag. Make a trajectory of it with "linkwork export --csv".';
      throw refusal('INVALID_TRAJECTORY', { file: this.#file }, message);
    }
    if (record.type === 'Schema') this.#types.set(record.id, record.name.replace(/^(\w+)\/(\w+)$/, '$1/msg/$2'));
    if (record.type === 'Channel') {
      const { id, topic: name, messageEncoding, schemaId } = record;
      const type = this.#types.get(schemaId) ?? '';
      if (messageEncoding !== 'cdr' || !TOPIC_TYPES.includes(type)) this.otherTopics.add(name);
      else {
        const key = `${name} ${type}`;
        const topic = this.topics.get(key) ?? new JointTopic(name, type, this.#values, { file: this.#file });
        this.topics.set(key, topic);
        this.#channels.set(id, topic);
      }
    }
    if (record.type === 'Message') this.#takeMessage(this.#channels.get(record.channelId), record.data, record.logTime);
  }

  #takeMessage(topic: JointTopic | undefined, data: Uint8Array, logTime: bigint): void {
    if (!topic || topic.problem) return;
    this.#origin ??= logTime / 1_000_000_000n;
    const number = topic.logged.length + 1;
    try {
      const logged = Number(logTime - 1_000_000_000n * this.#origin) / 1e9;
      topic.add(begins(data, ZSTD_MAGIC) ? this.#unpack(data) : data, logged, Number(this.#origin));
    } catch (error) {
      if (isLimitError(error)) throw error;
      const problem = error instanceof RangeError ? 'it ends too soon' : messageOf(error);
      topic.problem = `message ${number} of ${topic.name} cannot be read: ${problem}`;
    }
  }

  #unpack(data: Uint8Array): Uint8Array {
    const [pieces, budget, place] = [
      [] as Uint8Array[],
      new Budget('fileBytes'),
      { file: `${this.#file}, in a message` },
    ];
    unpacking((piece) => {
      for (const each of [budget, this.#unpacked]) each.spend(piece.length, place);
      pieces.push(piece);
    })(data);
    return joinBytes(pieces);
  }
}

/** Of the paths in a bag's folder, those that hold its messages, in their order. */
export function bagFilesAmong(paths: readonly string[], folder: string): string[] {
  const files = paths.filter((path) => /(^|[\\/])[^.\\/][^\\/]*\.(mcap|db3)(\.zstd)?$/i.test(path));
  if (files.length > 0) return files.sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
  throw refusal(
    'INVALID_TRAJECTORY',
    { file: folder },
    "this folder holds no .mcap file. Give a bag's folder, or a CSV file.",
  );
}

/** A bag that was split has several files. */
export async function readBag(sources: readonly ByteSource[], file: string): Promise<Bag> {
  const reader = new BagReader();
  for (const source of sources) await reader.read(source);
  return {
    file,
    topics: [...reader.topics.values()],
    otherTopics: [...reader.otherTopics],
    warnings: reader.warnings.all(),
  };
}

import { MCAP_MAGIC, Opcode } from '@mcap/core';
import { checkInteger } from '../../base/checks.ts';
import type { ByteSource, Crc } from '../../base/disk.ts';
import { LinkworkError, messageOf } from '../../base/errors.ts';
import type { RobotBundle } from '../../model/robot-model.ts';
import { BLOCK_OPCODE, readBlockHeader } from './block-record.ts';
import { portableCrc } from './crc.ts';
import { entryInFile } from './file-entry.ts';
import { DISPLAY_TOPIC, decodeChunk } from './first-format.ts';
import * as format from './format.ts';
import { PREFIX_SIZE, parse, sizeOf } from './mcap-records.ts';
import { robotKeyOf, unpackRobot } from './robot-archive.ts';

const FOOTER_SIZE = PREFIX_SIZE + 20;
/** Bytes that are read at a time: records are many, and each read opens the file. */
const READ_AHEAD = 1 << 21;
const LARGEST_RECORD = 2_000_000_000;

/** Goes through a file once, checks every byte, and keeps only where things are. */
class Scanner {
  readonly blocks: format.BlockEntry[] = [];
  readonly robots = new Map<string, () => Promise<RobotBundle>>();
  versions: ReadonlyMap<string, string> | undefined;
  isForeign = false;
  /** In format 1, which names no rate. */
  hasDisplay = false;
  at = MCAP_MAGIC.length;
  readonly #source: ByteSource;
  readonly #crc: Crc;
  #checksum: number;
  #inSummary = false;
  #ahead: Uint8Array = new Uint8Array(0);
  #aheadStart = 0;

  constructor(source: ByteSource, crc: Crc) {
    this.#source = source;
    this.#crc = crc;
    this.#checksum = crc(Uint8Array.from(MCAP_MAGIC));
  }

  /** Returns whether the file is complete. */
  run(): boolean {
    const source = this.#source;
    const tail = source.read(Math.max(this.at, source.size - MCAP_MAGIC.length), MCAP_MAGIC.length);
    const isClosed = tail.length === MCAP_MAGIC.length && startsLikeMagic(tail);
    while (this.at + PREFIX_SIZE <= source.size) {
      const prefix = this.#read(PREFIX_SIZE);
      const size = sizeOf(prefix);
      // A power cut can leave zeros where the last writes were to go.
      if (prefix[0] === 0 || this.at + size > source.size) break;
      const bytes = this.#read(checkInteger("a record's size", size, PREFIX_SIZE, LARGEST_RECORD));
      if (prefix[0] === Opcode.FOOTER) return this.#takeFooter(bytes);
      this.#take(bytes);
      this.at += size;
    }
    if (isClosed) throw new Error("a record does not fit the file's end");
    return false;
  }

  #read(length: number): Uint8Array {
    if (this.at + length > this.#aheadStart + this.#ahead.length)
      [this.#ahead, this.#aheadStart] = [this.#source.read(this.at, Math.max(length, READ_AHEAD)), this.at];
    return this.#ahead.subarray(this.at - this.#aheadStart, this.at - this.#aheadStart + length);
  }

  #take(bytes: Uint8Array): void {
    if (bytes[0] === Opcode.DATA_END) {
      if (!this.#matches(bytes, PREFIX_SIZE)) throw new Error('the checksum of the data before it does not match');
      this.#checksum = 0;
      this.#inSummary = true;
      return;
    }
    const version = this.versions?.get('format');
    if (bytes[0] === BLOCK_OPCODE && version === '2') {
      this.#takeBlock(bytes);
      return;
    }
    const before = this.#checksum;
    this.#checksum = this.#crc(bytes, before);
    if (bytes[0] === Opcode.HEADER) {
      const [record] = parse(bytes);
      this.isForeign = record.type === 'Header' && !record.library.startsWith(format.LIBRARY);
      if (this.isForeign) throw new Error('another program wrote it');
    }
    if (bytes[0] === Opcode.METADATA) {
      const [record] = parse(bytes);
      if (record.type === 'Metadata' && record.name === format.METADATA_NAME) this.versions = record.metadata;
    }
    if (bytes[0] === Opcode.ATTACHMENT && (version === '1' || version === '2')) this.#takeAttachment(bytes);
    if (version !== '1') return;
    if (bytes[0] === Opcode.CHANNEL) this.hasDisplay ||= new TextDecoder().decode(bytes).includes(DISPLAY_TOPIC);
    if (bytes[0] === Opcode.CHUNK) {
      const block = decodeChunk(bytes, this.blocks.at(-1));
      this.#add(block, block.snapshot !== undefined, bytes.length, before);
    }
  }

  /** Its numbers are not unpacked until they are needed. */
  #takeBlock(bytes: Uint8Array): void {
    const before = this.#checksum;
    this.#checksum = this.#crc(bytes.subarray(0, -4), before);
    if (!this.#matches(bytes, bytes.length - 4)) throw new Error("a block's checksum does not match");
    this.#checksum = this.#crc(bytes.subarray(-4), this.#checksum);
    const { header, sizes } = readBlockHeader(bytes, this.blocks.at(-1));
    this.#add(header, sizes[0] > 0, bytes.length, before);
  }

  #add(header: format.BlockHeader, hasSnapshot: boolean, size: number, before: number): void {
    const previous = this.blocks.at(-1);
    const follows = previous
      ? header.startTick === previous.lastTick && header.firstTick > previous.lastTick
      : hasSnapshot && header.lastTick >= header.firstTick;
    if (!follows) throw new Error(`the block from tick ${header.startTick} does not follow what is before it`);
    const place = { source: this.#source, crc: this.#crc, offset: this.at, size, before, after: this.#checksum };
    this.blocks.push(entryInFile(place, header, { hasSnapshot, markers: header.markers }));
  }

  #takeAttachment(bytes: Uint8Array): void {
    const [record] = parse(bytes);
    if (record.type !== 'Attachment') return;
    const key = robotKeyOf(record.name);
    let bundle: Promise<RobotBundle> | undefined;
    if (key) this.robots.set(key, () => (bundle ??= unpackRobot(record.data)));
  }

  #takeFooter(bytes: Uint8Array): boolean {
    if (bytes.length !== FOOTER_SIZE || !this.#inSummary) throw new Error('the footer is out of place');
    this.#checksum = this.#crc(bytes.subarray(0, -4), this.#checksum);
    if (!this.#matches(bytes, FOOTER_SIZE - 4)) throw new Error("the checksum of the file's index does not match");
    const rest = this.#source.read(this.at + FOOTER_SIZE, MCAP_MAGIC.length + 1);
    if (rest.length > MCAP_MAGIC.length || !startsLikeMagic(rest))
      throw new Error('the file does not end as MCAP does');
    return rest.length === MCAP_MAGIC.length;
  }

  #matches(bytes: Uint8Array, at: number): boolean {
    return (
      bytes.length === at + 4 && new DataView(bytes.buffer, bytes.byteOffset).getUint32(at, true) === this.#checksum
    );
  }
}

const startsLikeMagic = (bytes: Uint8Array): boolean => bytes.every((byte, i) => byte === MCAP_MAGIC[i]);

/** Reads a whole or cut recording. Blocks are loaded from `source` again when they are needed. */
export function readTape(source: ByteSource, crc: Crc = portableCrc): format.Tape {
  const { name } = source;
  const foreign = (problem: string): LinkworkError =>
    new LinkworkError('NOT_A_RECORDING', `${name} ${problem}. Give a file that Linkwork recorded.`);
  if (!startsLikeMagic(source.read(0, MCAP_MAGIC.length))) throw foreign('is not an MCAP file');
  const scanner = new Scanner(source, crc);
  let complete: boolean;
  try {
    complete = scanner.run();
  } catch (error) {
    if (scanner.isForeign) throw foreign('is an MCAP file of another program');
    throw format.damaged(name, `at byte ${scanner.at}, ${messageOf(error).replace(/\.$/, '')}`, error);
  }
  const { versions, blocks, robots } = scanner;
  if (Number(versions?.get('format')) > format.FORMAT_VERSION) {
    const reach = `this release reads up to ${format.FORMAT_VERSION}`;
    const message = `${name} has format ${versions?.get('format')}, and ${reach}. Update Linkwork.`;
    throw new LinkworkError('NEWER_FORMAT', message);
  }
  if (blocks.length === 0) {
    const message = `${name} ends at byte ${source.size}, before any of the run is whole. Copy or record it again.`;
    throw new LinkworkError('EMPTY_RECORDING', message);
  }
  const engineRevision = Number(versions?.get('engineRevision'));
  if (!Number.isInteger(engineRevision)) throw format.damaged(name, 'it names no engine revision');
  const rateOf = (key: string): number | undefined => {
    const rate = versions?.has(key) ? Number(versions.get(key)) : undefined;
    if (rate === undefined || rate >= 0) return rate;
    throw format.damaged(name, `its ${key} is no rate`);
  };
  const displayRate = rateOf('displayRate') ?? (scanner.hasDisplay ? format.DISPLAY_RATE : 0);
  return { name, engineRevision, complete, display: { displayRate, imageRate: rateOf('imageRate') }, blocks, robots };
}

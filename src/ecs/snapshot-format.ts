// "LWSN", the version and the header's length (32-bit), a JSON header, the sections' doubles, and a 16-digit checksum.
import { LinkworkError } from '../base/errors.ts';
import { hashBytes } from '../math/hash.ts';

const MAGIC = 'LWSN';
const VERSION = 2;
const PREFIX_SIZE = 12;
const CHECKSUM_SIZE = 16;

/** One field of a component, or other numbers that belong together: a row of values for each key. */
export interface Section {
  readonly name: string;
  readonly keys: readonly string[];
  readonly rows: readonly Float64Array[];
}

export interface Snapshot<Scene> {
  readonly scene: Scene;
  readonly sections: readonly Section[];
}

export function encodeSnapshot({ scene, sections }: Snapshot<unknown>): Uint8Array {
  const index = sections.map(({ name, keys, rows }) => ({ name, keys, sizes: rows.map((row) => row.length) }));
  const header = new TextEncoder().encode(JSON.stringify({ scene, sections: index }));
  const rows = sections.flatMap((section) => section.rows);
  const end = rows.reduce((size, row) => size + 8 * row.length, PREFIX_SIZE + header.length);
  const bytes = new Uint8Array(end + CHECKSUM_SIZE);
  const view = new DataView(bytes.buffer);
  new TextEncoder().encodeInto(MAGIC, bytes);
  view.setUint32(4, VERSION, true);
  view.setUint32(8, header.length, true);
  bytes.set(header, PREFIX_SIZE);
  let at = PREFIX_SIZE + header.length;
  for (const row of rows) {
    // Adding zero drops the sign of −0, which no result depends on and JSON does not keep.
    for (let i = 0; i < row.length; i++, at += 8) view.setFloat64(at, row[i] + 0, true);
  }
  new TextEncoder().encodeInto(hashBytes(bytes.subarray(0, end)), bytes.subarray(end));
  return bytes;
}

export function checksumOf(snapshot: Uint8Array): string {
  return new TextDecoder().decode(snapshot.subarray(-CHECKSUM_SIZE));
}

export function badSnapshot(problem: string, cause?: unknown): LinkworkError {
  return new LinkworkError('BAD_SNAPSHOT', `${problem} Give the whole Uint8Array that snapshot() returned.`, { cause });
}

export function decodeSnapshot<Scene>(bytes: Uint8Array): Snapshot<Scene> {
  const text = (start: number, end: number): string => new TextDecoder().decode(bytes.subarray(start, end));
  if (!ArrayBuffer.isView(bytes) || bytes.length < PREFIX_SIZE + CHECKSUM_SIZE || text(0, 4) !== MAGIC) {
    throw badSnapshot('This is not a Linkwork snapshot.');
  }
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length - CHECKSUM_SIZE);
  const version = view.getUint32(4, true);
  if (version > VERSION) {
    const message = `The snapshot has format ${version}, and this release reads up to ${VERSION}. Update Linkwork.`;
    throw new LinkworkError('NEWER_FORMAT', message);
  }
  if (hashBytes(bytes.subarray(0, -CHECKSUM_SIZE)) !== checksumOf(bytes)) {
    throw badSnapshot('The snapshot is damaged or cut short: its checksum does not match.');
  }
  try {
    let at = PREFIX_SIZE + view.getUint32(8, true);
    const header: { scene: Scene; sections: { name: string; keys: string[]; sizes: number[] }[] } = JSON.parse(
      text(PREFIX_SIZE, at),
    );
    const readRow = (size: number): Float64Array => {
      const row = new Float64Array(Math.min(size, bytes.length));
      for (let i = 0; i < row.length; i++, at += 8) row[i] = view.getFloat64(at, true);
      return row;
    };
    const sections = header.sections.map(({ name, keys, sizes }) => ({ name, keys, rows: sizes.map(readRow) }));
    const isWhole = at === view.byteLength && sections.every(({ keys, rows }) => keys.length === rows.length);
    if (!isWhole) throw new RangeError('the sizes do not add up');
    return { scene: header.scene, sections: version === 1 ? sections.map(fromVersion1) : sections };
  } catch (error) {
    throw badSnapshot("The snapshot's header does not describe its contents.", error);
  }
}

/**
 * A contact had 20 values. It keeps its point, normal, gap and impulse, and their places on the bodies, and counts as
 * one of the first pieces. What its pair's search remembered is dropped, so that the pair is searched afresh.
 */
function fromVersion1(section: Section): Section {
  if (section.name === 'Contact.search') return { ...section, rows: section.rows.map(() => new Float64Array(0)) };
  if (section.name !== 'Contact.points') return section;
  const widen = (row: Float64Array): Float64Array => {
    const wider = new Float64Array((25 * row.length) / 20);
    for (let i = 0; i < row.length / 20; i++) {
      wider.set(row.subarray(20 * i, 20 * i + 10), 25 * i);
      wider.set(row.subarray(20 * i + 11, 20 * i + 20), 25 * i + 13);
    }
    return wider;
  };
  return { ...section, rows: section.rows.map(widen) };
}

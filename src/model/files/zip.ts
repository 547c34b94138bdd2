import { Inflate } from 'fflate';
import { type LinkworkError, messageOf } from '../../base/errors.ts';
import { refusal } from '../diagnostics.ts';
import { Budget, checkLimit } from '../limits.ts';
import { decodeText } from '../text.ts';
import { isInside, nameOf, relativePath } from './paths.ts';
import { indexedSource, type RobotSource } from './robot-source.ts';

// fflate's own unzip neither checks sums nor stops at an entry's declared size, so the directory is read here.
// The offsets are those of PKWARE's APPNOTE.TXT, section 4.3.

const [END, END_64_LOCATOR, DIRECTORY_ENTRY] = [0x06054b50, 0x07064b50, 0x02014b50];
const [STORED, DEFLATED] = [0, 8];
const IN_EXTRA_FIELD = 0xffffffff;
const CHUNK_BYTES = 16_384;

interface Entry {
  readonly name: string;
  readonly isEncrypted: boolean;
  readonly method: number;
  readonly checksum: number;
  readonly size: number;
  readonly packedSize: number;
  readonly header: number;
}

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let sum = byte;
  for (let bit = 0; bit < 8; bit++) sum = sum & 1 ? 0xedb88320 ^ (sum >>> 1) : sum >>> 1;
  return sum;
});

function crc32(bytes: Uint8Array): number {
  let sum = -1;
  for (let i = 0; i < bytes.length; i++) sum = CRC_TABLE[(sum ^ bytes[i]) & 0xff] ^ (sum >>> 8);
  return ~sum >>> 0;
}

class Archive {
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #file: string;

  constructor(bytes: Uint8Array, file: string) {
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#file = file;
  }

  #damaged(cause: string): LinkworkError {
    return refusal('MALFORMED_ZIP', { file: this.#file }, `${cause}. Download or pack it again, with no password.`);
  }

  #number(at: number, size: 2 | 4 | 8): number {
    if (at < 0 || at + size > this.#bytes.length) throw this.#damaged('this is not a whole zip');
    if (size === 8) return Number(this.#view.getBigUint64(at, true));
    return size === 2 ? this.#view.getUint16(at, true) : this.#view.getUint32(at, true);
  }

  entries(): Entry[] {
    let end = this.#bytes.length - 22;
    while (this.#number(end, 4) !== END) end--;
    const end64 = end >= 20 && this.#number(end - 20, 4) === END_64_LOCATOR && this.#number(end - 12, 8);
    const count = end64 ? this.#number(end64 + 32, 8) : this.#number(end + 10, 2);
    let at = end64 ? this.#number(end64 + 48, 8) : this.#number(end + 16, 4);
    checkLimit('zipEntries', count, { file: this.#file });
    return Array.from({ length: count }, () => {
      if (this.#number(at, 4) !== DIRECTORY_ENTRY) throw this.#damaged("the zip's directory is damaged");
      const extra = at + 46 + this.#number(at + 28, 2);
      const comment = extra + this.#number(at + 30, 2);
      const entry = this.#entry(at, extra, comment);
      at = comment + this.#number(at + 32, 2);
      return entry;
    });
  }

  #entry(at: number, extra: number, comment: number): Entry {
    let wide = extra;
    while (wide < comment && this.#number(wide, 2) !== 1) wide += 4 + this.#number(wide + 2, 2);
    let used = 0;
    const [size, packedSize, header] = [24, 20, 42].map((offset) => {
      const value = this.#number(at + offset, 4);
      return value === IN_EXTRA_FIELD ? this.#number(wide + 4 + 8 * used++, 8) : value;
    });
    const name = decodeText(this.#bytes.subarray(at + 46, extra)).text;
    const isEncrypted = (this.#number(at + 8, 2) & 1) === 1;
    return {
      name,
      isEncrypted,
      method: this.#number(at + 10, 2),
      checksum: this.#number(at + 16, 4),
      size,
      packedSize,
      header,
    };
  }

  unpack({ name, isEncrypted, method, checksum, size, packedSize, header }: Entry): Uint8Array {
    checkLimit('fileBytes', size, { file: name });
    if (isEncrypted) throw this.#damaged(`${name} is encrypted`);
    if (method !== STORED && method !== DEFLATED)
      throw this.#damaged(`${name} is packed by a method other than deflate`);
    const start = header + 30 + this.#number(header + 26, 2) + this.#number(header + 28, 2);
    const packed = this.#bytes.subarray(start, start + packedSize);
    const bytes = new Uint8Array(size);
    let filled = 0;
    const append = (chunk: Uint8Array): void => {
      if (filled + chunk.length > size) throw new RangeError('it is larger than the zip says');
      bytes.set(chunk, filled);
      filled += chunk.length;
    };
    try {
      const inflater = method === DEFLATED ? new Inflate(append) : { push: append };
      for (let at = 0; at < packed.length; at += CHUNK_BYTES) {
        inflater.push(packed.subarray(at, at + CHUNK_BYTES), at + CHUNK_BYTES >= packed.length);
      }
    } catch (error) {
      throw this.#damaged(`${name} is damaged (${messageOf(error)})`);
    }
    if (crc32(bytes) !== checksum) throw this.#damaged(`${name} is damaged (its checksum is wrong)`);
    return bytes;
  }
}

/** Makes the zip at `path` a folder. Of the rest of `outer`, only the packages that the user named stay in sight. */
export function mountZip(outer: RobotSource, path: string, bytes: Uint8Array): RobotSource {
  const file = nameOf(path);
  const archive = new Archive(bytes, file);
  const unpacked = new Budget('unpackedBytes');
  const readers = archive
    .entries()
    .filter(({ name }) => !/[\\/]$/.test(name))
    .map((entry): [string, () => Uint8Array] => {
      unpacked.spend(entry.size, { file });
      if (!/^([\\/]|[a-z]:)/i.test(entry.name)) return [entry.name, () => archive.unpack(entry)];
      throw refusal('UNSAFE_PATH', { file }, `the entry "${entry.name}" names a place outside it. Remove that entry.`);
    });
  const inner = indexedSource(file, readers);
  const { packages = {}, packagePath = [] } = outer;
  const route = (at: string): [RobotSource | undefined, string] => {
    if (isInside(path, at)) return [inner, relativePath(path, at)];
    return [[...Object.values(packages), ...packagePath].some((top) => isInside(top, at)) ? outer : undefined, at];
  };
  return {
    label: outer.entry ? outer.label : file,
    folder: path,
    packages,
    packagePath,
    read: async (at) => route(at)[0]?.read(route(at)[1]),
    list: async (at) => (await route(at)[0]?.list?.(route(at)[1])) ?? [],
    realPath: async (at) => (await route(at)[0]?.realPath?.(at)) ?? at,
  };
}

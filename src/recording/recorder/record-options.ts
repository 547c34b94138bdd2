import { checkName, checkNonNegative, checkOptions, invalid } from '../../base/checks.ts';
import { LinkworkError } from '../../base/errors.ts';
import { platform } from '../../engine/platform.ts';
import { DISPLAY_RATE } from '../file/format.ts';
import type { HistoryOptions } from './history.ts';

export interface RecordOptions {
  /** Streams to this file as the run goes on. Node only. */
  readonly file?: string;
  /** Messages per simulated second on the channels for Foxglove's viewers; 0 turns them off. Default 10. */
  readonly displayRate?: number;
  /** Images per simulated second from each camera, on those channels. Default: a few dozen over the whole run. */
  readonly imageRate?: number;
  /**
   * Bytes of memory, beyond which the oldest part is dropped, after a warning. Default: 256 MB in a browser; in Node
   * nothing is dropped, and what exceeds 16 MB waits in a temporary file.
   */
  readonly memoryLimit?: number;
}

type CheckedRecordOptions = RecordOptions & { readonly displayRate: number };

const BROWSER_MEMORY = 256e6;
const MEMORY_BESIDE_A_DISK = 16e6;
const LEAST_MEMORY = 100_000;

export function checkRecordOptions(given: true | string | RecordOptions): CheckedRecordOptions {
  if (given !== true && typeof given !== 'string' && (typeof given !== 'object' || given === null)) {
    throw invalid('record', 'true, false, a file name, or { file, displayRate, imageRate, memoryLimit }', given);
  }
  const options = given === true ? {} : typeof given === 'string' ? { file: given } : given;
  checkOptions('record', options, ['file', 'displayRate', 'imageRate', 'memoryLimit']);
  const { file, displayRate = DISPLAY_RATE, imageRate, memoryLimit } = options;
  if (memoryLimit !== undefined && !(typeof memoryLimit === 'number' && memoryLimit >= LEAST_MEMORY)) {
    throw invalid('memoryLimit', `a number of bytes, ${LEAST_MEMORY} or more`, memoryLimit);
  }
  if (file !== undefined) {
    checkName("The recording's file name", file);
    if (memoryLimit !== undefined) throw invalid('memoryLimit', 'left out when recording to a file', memoryLimit);
    const message = `A browser cannot stream to ${file}. Give record: true, and call saveRecording() to download it.`;
    if (!platform.disk) throw new LinkworkError('NO_FILE_SYSTEM', message);
  }
  if (imageRate !== undefined && checkNonNegative('imageRate', imageRate) > 0 && displayRate === 0)
    throw invalid('imageRate', 'left out while displayRate is 0', imageRate);
  return { file, displayRate: checkNonNegative('displayRate', displayRate), imageRate, memoryLimit };
}

export async function openStorage({ file, memoryLimit, ...display }: CheckedRecordOptions): Promise<HistoryOptions> {
  const { disk } = platform;
  if (!disk || memoryLimit !== undefined) return { display, memoryLimit: memoryLimit ?? BROWSER_MEMORY };
  const { FileStore } = await import('./file-store.ts');
  if (file !== undefined)
    return { display, memoryLimit: Infinity, stream: await FileStore.streaming(disk, file, display) };
  return { display, memoryLimit: MEMORY_BESIDE_A_DISK, overflow: () => FileStore.scratch(disk) };
}

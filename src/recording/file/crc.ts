import { crc32Final, crc32Update } from '@foxglove/crc';
import type { Crc } from '../../base/disk.ts';

export const portableCrc: Crc = (bytes, earlier = 0) => crc32Final(crc32Update(~earlier, bytes));

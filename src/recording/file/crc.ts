import { crc32Final, crc32Update } from '@foxglove/crc';

/** The CRC-32 of the bytes that gave `earlier`, followed by these. */
export type Crc = (bytes: Uint8Array, earlier?: number) => number;

export const portableCrc: Crc = (bytes, earlier = 0) => crc32Final(crc32Update(~earlier, bytes));

/** A 64-bit fingerprint as 16 hex digits: two multiply-and-shift lanes. It detects accidents, not forgery. */
export function hashBytes(bytes: Uint8Array): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let low = 0x243f6a88 ^ bytes.length;
  let high = 0x13198a2e;
  // Whole words, then the odd bytes, then the high lane twice. One loop keeps the lanes in registers.
  const words = bytes.length >>> 2;
  const pieces = words + (bytes.length & 3);
  for (let i = 0; i < pieces + 2; i++) {
    const word = i < words ? view.getInt32(4 * i, true) : i < pieces ? bytes[3 * words + i] : high;
    low = Math.imul(low ^ word, 0x85ebca6b);
    low ^= low >>> 15;
    high = Math.imul(high ^ low, 0xc2b2ae35);
    high = ((high ^ (high >>> 13)) + word) | 0;
  }
  return [high, low].map((lane) => (lane >>> 0).toString(16).padStart(8, '0')).join('');
}

/** A 64-bit fingerprint as 16 hex digits: two multiply-and-shift lanes. It detects accidents, not forgery. */
export function hashBytes(bytes: Uint8Array): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let low = 0x243f6a88 ^ bytes.length;
  let high = 0x13198a2e;
  const absorb = (word: number): void => {
    low = Math.imul(low ^ word, 0x85ebca6b);
    low ^= low >>> 15;
    high = Math.imul(high ^ low, 0xc2b2ae35);
    high = (high ^ (high >>> 13)) + word;
  };
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) absorb(view.getInt32(at, true));
  for (; at < bytes.length; at++) absorb(bytes[at]);
  absorb(high);
  absorb(high);
  return [high, low].map((lane) => (lane >>> 0).toString(16).padStart(8, '0')).join('');
}

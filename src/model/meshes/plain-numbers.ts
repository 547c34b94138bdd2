const [SPACE, MINUS, POINT, SLASH, ZERO, RETURN] = [0x20, 0x2d, 0x2e, 0x2f, 0x30, 0x0d];
/** Below 2⁵³ the digits are an exact whole number, so one division rounds just as `Number` does. */
const MOST_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: MOST_DIGITS + 1 }, (_, power) => Number(`1e${power}`));
const MOST_FIELDS = 16;

/** Three places for each field, as in "7/2/5". One that is left out is NaN. */
export const FIELDS = new Float64Array(3 * MOST_FIELDS);

/**
 * Reads the bytes from `from` to the line's end into `FIELDS` and gives their count, with no strings made. Nearly all of a scan is such lines.
 * Gives −1 for one that holds anything but short decimals, spaces and up to `slashes` in a field.
 */
export function readPlainFields(bytes: Uint8Array, from: number, lineEnd: number, slashes: number): number {
  const end = bytes[lineEnd - 1] === RETURN ? lineEnd - 1 : lineEnd;
  let count = 0;
  for (let at = from; at < end; at++) {
    if (bytes[at] === SPACE) continue;
    if (count === MOST_FIELDS) return -1;
    FIELDS[3 * count + 1] = FIELDS[3 * count + 2] = Number.NaN;
    for (let place = 0; ; place++, at++) {
      const isNegative = at < end && bytes[at] === MINUS;
      let whole = 0;
      let digits = 0;
      let point = -1;
      let code = SPACE;
      for (at += isNegative ? 1 : 0; at < end; at++) {
        code = bytes[at];
        if (code >= ZERO && code <= ZERO + 9) {
          whole = 10 * whole + (code - ZERO);
          digits++;
        } else if (code === POINT && point < 0) point = digits;
        else break;
      }
      if (digits > MOST_DIGITS) return -1;
      const size = digits === 0 ? Number.NaN : point < 0 ? whole : whole / POWERS_OF_TEN[digits - point];
      FIELDS[3 * count + place] = isNegative ? -size : size;
      if (at === end || code === SPACE) break;
      if (code !== SLASH || place === slashes) return -1;
    }
    count++;
  }
  return count;
}

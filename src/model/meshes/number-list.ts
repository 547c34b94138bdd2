// Long lists of numbers in text, read as bytes: cutting out a string for each takes several times as long.

const [SPACE, MINUS, POINT, COMMA, ZERO] = [...' -.,0'].map((sign) => sign.charCodeAt(0));
/** So many digits, and the powers of ten up to them, are exact in a double. One division then rounds correctly. */
const EXACT_DIGITS = 15;
const POWERS = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

function countWords(bytes: Uint8Array): number {
  let count = 0;
  for (let at = 0, wasBlank = true; at < bytes.length; at++) {
    const isBlank = bytes[at] <= SPACE;
    if (wasBlank && !isBlank) count++;
    wasBlank = isBlank;
  }
  return count;
}

/** `bytes` ends in a blank. */
function parseWords(bytes: Uint8Array, values: Float64Array, asText: (start: number, end: number) => string): void {
  for (let filled = 0, at = 0; filled < values.length; filled++) {
    while (bytes[at] <= SPACE) at++;
    const start = at;
    const isNegative = bytes[at] === MINUS;
    let whole = 0;
    let digits = 0;
    let point = -1;
    let isPlain = true;
    if (isNegative) at++;
    for (let byte = bytes[at]; byte > SPACE; byte = bytes[++at]) {
      if (byte >= ZERO && byte <= ZERO + 9) {
        whole = 10 * whole + (byte - ZERO);
        digits++;
      } else if (point < 0 && (byte === POINT || byte === COMMA)) point = digits;
      else isPlain = false;
    }
    if (isPlain && digits > 0 && digits <= EXACT_DIGITS)
      values[filled] = (isNegative ? -whole : whole) / POWERS[point < 0 ? 0 : digits - point];
    else values[filled] = Number(asText(start, at).replaceAll(',', '.'));
  }
}

/**
 * Each word as `Number` reads it. Some exporters follow the machine's locale, so a comma is a decimal point.
 * `admit` is told how many there are before any is read.
 */
export function readNumberList(text: string, admit: (count: number) => void): Float64Array {
  const bytes = new TextEncoder().encode(`${text} `);
  const count = countWords(bytes);
  admit(count);
  const values = new Float64Array(count);
  const isAscii = bytes.length === text.length + 1;
  const decoder = new TextDecoder();
  parseWords(bytes, values, (start, end) =>
    isAscii ? text.slice(start, end) : decoder.decode(bytes.subarray(start, end)),
  );
  return values;
}

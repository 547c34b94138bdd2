const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
/** Bytes 0x80 to 0x9f of Windows-1252. Runtimes' own decoders disagree on them. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** NaN unless `text` is a plain decimal number; `Number` alone would take '' and '0x10'. */
export function parseDecimal(text: string): number {
  return DECIMAL.test(text) ? Number(text) : Number.NaN;
}

export function words(text: string): string[] {
  return text.match(/\S+/g) ?? [];
}

/** The first bytes, one character each, for telling formats apart. */
export function peek(bytes: Uint8Array, length: number): string {
  return String.fromCharCode(...bytes.subarray(0, length));
}

export function isLfsPointer(bytes: Uint8Array): boolean {
  return peek(bytes, 40).startsWith('version https://git-lfs.');
}

function wideEncoding([first, second, third, fourth]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0 && fourth === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0 && third === 0)) return 'utf-16be';
  return undefined;
}

function decodeStrictly(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

function decodeWestern(bytes: Uint8Array): string {
  const text = new TextDecoder('latin1').decode(bytes);
  return text.replace(/[\x80-\x9f]/g, (character) => WINDOWS_1252[character.charCodeAt(0) - 0x80]);
}

/**
 * Follows a byte-order mark, then UTF-8 where the bytes are valid as that (editors leave stale declarations behind),
 * then an XML declaration. Failing those it is `guessed` to be Windows-1252.
 */
export function decodeText(bytes: Uint8Array): { text: string; guessed: boolean } {
  const wide = wideEncoding(bytes);
  const unicode = wide ? new TextDecoder(wide).decode(bytes) : decodeStrictly(bytes, 'utf-8');
  if (unicode !== undefined) return { text: unicode, guessed: false };
  const declared = /<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/.exec(peek(bytes, 400))?.[1] ?? 'utf-8';
  if (/^(iso-?8859-1|latin-?1|(windows-|cp)1252)$/i.test(declared))
    return { text: decodeWestern(bytes), guessed: false };
  const text = /^utf/i.test(declared) ? undefined : decodeStrictly(bytes, declared);
  return { text: text ?? decodeWestern(bytes), guessed: text === undefined };
}

/** Visits each line without holding them all. */
export function forEachLine(text: string, visit: (line: string, number: number) => void): void {
  const ending = text.includes('\n') ? '\n' : '\r';
  for (let start = 0, number = 1; start < text.length; number++) {
    const found = text.indexOf(ending, start);
    const end = found < 0 ? text.length : found;
    if (end > start) visit(text.slice(start, end), number);
    start = end + 1;
  }
}

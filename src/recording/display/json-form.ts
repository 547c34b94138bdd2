// JSON whose numbers are written over in place. Printing it anew would cost more than a free arm's ticks.

/** Stand in the text for a whole number, and for one with six decimals. Quoted names cannot hold them. */
export const WHOLE = '\u0001';
export const DECIMAL = '\u0002';

/** A sign and ten digits. */
const WIDTH = 11;
const LARGEST = 0x7fffffff;
const [SPACE, PLUS, MINUS, ZERO] = new TextEncoder().encode(' +-0');

export class JsonForm {
  readonly bytes: Uint8Array;
  /** Where the digits of each number end, and where they begin at present. */
  readonly #ends: Int32Array;
  readonly #starts: Int32Array;
  readonly #values: Float64Array;

  constructor(text: string) {
    const blank = `${' '.repeat(WIDTH - 1)}${WHOLE}`;
    this.bytes = new TextEncoder().encode(text.replaceAll(WHOLE, blank).replaceAll(DECIMAL, `${blank}e-6`));
    this.#ends = Int32Array.from([...this.bytes.keys()].filter((at) => this.bytes[at] === 1));
    this.#starts = this.#ends.slice();
    this.#values = new Float64Array(this.#ends.length).fill(Number.NaN);
  }

  setWhole(slot: number, value: number): void {
    if (value === this.#values[slot]) return;
    this.#values[slot] = value;
    const { bytes } = this;
    let at = this.#ends[slot] + 1;
    let rest = Math.abs(value) | 0;
    do {
      const tens = (rest / 10) | 0;
      bytes[--at] = ZERO + rest - 10 * tens;
      rest = tens;
    } while (rest > 0);
    if (value < 0) bytes[--at] = MINUS;
    for (let old = this.#starts[slot]; old < at; old++) bytes[old] = SPACE;
    this.#starts[slot] = at;
  }

  /** Beyond 2,000 it keeps nine digits. */
  setDecimal(slot: number, value: number): void {
    let digits = Number.isFinite(value) ? value * 1e6 : 0;
    let exponent = -6;
    for (; Math.abs(digits) > LARGEST && exponent < 9; exponent++) digits /= 10;
    this.setWhole(slot, Math.floor(Math.max(-LARGEST, Math.min(LARGEST, digits)) + 0.5));
    const end = this.#ends[slot];
    this.bytes[end + 2] = exponent < 0 ? MINUS : PLUS;
    this.bytes[end + 3] = ZERO + Math.abs(exponent);
  }
}

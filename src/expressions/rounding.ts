// A float is an exact binary fraction, which Python rounds to decimals with ties to even.

/** A finite value as mantissa · 2^exponent. */
export function decompose(value: number): [mantissa: bigint, exponent: bigint] {
  const [bits] = new BigUint64Array(Float64Array.of(value).buffer);
  const biased = (bits >> 52n) & 0x7ffn;
  const mantissa = (bits & ((1n << 52n) - 1n)) | (biased > 0n ? 1n << 52n : 0n);
  return [value < 0 ? -mantissa : mantissa, (biased > 0n ? biased : 1n) - 1075n];
}

export const powerOfTen = (exponent: number): bigint => BigInt(`1${'0'.repeat(Math.max(0, exponent))}`);

export function divideToEven(top: bigint, bottom: bigint): bigint {
  if (top < 0n) return -divideToEven(-top, bottom);
  const [quotient, twiceRest] = [top / bottom, 2n * (top % bottom)];
  return twiceRest > bottom || (twiceRest === bottom && quotient % 2n === 1n) ? quotient + 1n : quotient;
}

/** The whole number nearest to value · 10^places. */
export function shiftDecimal(value: number, places: number): bigint {
  const [mantissa, exponent] = decompose(value);
  const [up, down] = exponent > 0n ? [exponent, 0n] : [0n, -exponent];
  return divideToEven((mantissa * powerOfTen(places)) << up, powerOfTen(-places) << down);
}

/** The float nearest to mantissa · 2^exponent. */
export function compose(mantissa: bigint, exponent: bigint): number {
  if (mantissa < 0n) return -compose(-mantissa, exponent);
  const top = BigInt(mantissa.toString(2).length) + exponent;
  if (mantissa === 0n || top > 1024n) return mantissa === 0n ? 0 : Infinity;
  const last = top - 53n < -1074n ? -1074n : top - 53n;
  const kept = last > exponent ? divideToEven(mantissa, 1n << (last - exponent)) : mantissa << (exponent - last);
  // The leading bit of the mantissa carries into the exponent's field.
  return new Float64Array(BigUint64Array.of(((last + 1074n) << 52n) + kept).buffer)[0];
}

// Engines round Math.sin and its kin differently. These use only + − × ÷ and sqrt, which IEEE 754 fixes to the bit.

// π/2 in three parts of 33 bits (Cody and Waite), so that k·part is exact for |k| < 2²⁰.
export const HALF_PI_PARTS = [1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21] as const;
const [HALF_PI_HIGH, HALF_PI_MIDDLE, HALF_PI_LOW] = HALF_PI_PARTS;
const LN2_HIGH = 0.6931471803691238;
const LN2_LOW = 1.9082149292705877e-10;
const REDUCIBLE = 1e6;

/** Taylor series on [−π/4, π/4], in x²: of the sine from x³ on, and of the cosine from x⁴ on. */
export const SINE_SERIES = [-1 / 6, 1 / 120, -1 / 5040, 1 / 362880, -1 / 39916800, 1 / 6227020800, -1 / 1307674368000];
export const COSINE_SERIES = [
  1 / 24,
  -1 / 720,
  1 / 40320,
  -1 / 3628800,
  1 / 479001600,
  -1 / 87178291200,
  1 / 20922789888000,
];
const [S0, S1, S2, S3, S4, S5, S6] = SINE_SERIES;
const [C0, C1, C2, C3, C4, C5, C6] = COSINE_SERIES;

function sinNearZero(x: number): number {
  const z = x * x;
  return x + x * z * (S0 + z * (S1 + z * (S2 + z * (S3 + z * (S4 + z * (S5 + z * S6))))));
}

function cosNearZero(x: number): number {
  const z = x * x;
  return 1 - (0.5 * z - z * z * (C0 + z * (C1 + z * (C2 + z * (C3 + z * (C4 + z * (C5 + z * C6)))))));
}

/** Replaces the angle in `values[at]` by its sine, and writes its cosine to `values[at + 1]`. */
export function sinCosInPlace(values: Float64Array, at: number): void {
  const angle = values[at];
  const x = Math.abs(angle) < REDUCIBLE ? angle : angle % (2 * Math.PI);
  const quarters = Math.floor(x * (2 / Math.PI) + 0.5);
  const rest = x - quarters * HALF_PI_HIGH - quarters * HALF_PI_MIDDLE - quarters * HALF_PI_LOW;
  const s = sinNearZero(rest);
  const c = cosNearZero(rest);
  const sign = quarters & 2 ? -1 : 1;
  values[at] = quarters & 1 ? sign * c : sign * s;
  values[at + 1] = quarters & 1 ? -sign * s : sign * c;
}

const pair = new Float64Array(2);

export function sin(angle: number): number {
  pair[0] = angle;
  sinCosInPlace(pair, 0);
  return pair[0];
}

export function cos(angle: number): number {
  pair[0] = angle;
  sinCosInPlace(pair, 0);
  return pair[1];
}

/** For 0 ≤ x ≤ 1: halves the angle twice, then sums the series. */
function atanOfFraction(x: number): number {
  const half = x / (1 + Math.sqrt(1 + x * x));
  const quarter = half / (1 + Math.sqrt(1 + half * half));
  let sum = 0;
  for (let k = 23; k >= 1; k -= 2) sum = 1 / k - quarter * quarter * sum;
  return 4 * quarter * sum;
}

export function atan2(y: number, x: number): number {
  const rise = Math.abs(y);
  const run = Math.abs(x);
  if (rise === 0 && run === 0) return 0;
  const acute = rise <= run ? atanOfFraction(rise / run) : Math.PI / 2 - atanOfFraction(run / rise);
  const upper = x < 0 ? Math.PI - acute : acute;
  return y < 0 ? -upper : upper;
}

export function acos(x: number): number {
  return atan2(Math.sqrt((1 - x) * (1 + x)), x);
}

export function integerPower(base: number, exponent: number): number {
  let result = 1;
  let square = base;
  for (let rest = Math.abs(exponent); rest > 0; rest = Math.floor(rest / 2)) {
    if (rest % 2 === 1) result *= square;
    square *= square;
  }
  return exponent < 0 ? 1 / result : result;
}

export function exp(x: number): number {
  if (x > 710) return Infinity;
  if (x < -746) return 0;
  const twos = Math.round(x / Math.LN2);
  const rest = x - twos * LN2_HIGH - twos * LN2_LOW;
  let sum = 1;
  for (let k = 14; k >= 1; k--) sum = 1 + (rest / k) * sum;
  // Two factors, because 2^twos alone can overflow where the product does not.
  const half = Math.trunc(twos / 2);
  return sum * integerPower(2, half) * integerPower(2, twos - half);
}

export function log(x: number): number {
  if (!(x > 0)) return x === 0 ? -Infinity : NaN;
  if (x === Infinity) return x;
  let mantissa = x;
  let twos = 0;
  for (; mantissa > Math.SQRT2; twos++) mantissa /= 2;
  for (; mantissa < Math.SQRT1_2; twos--) mantissa *= 2;
  const ratio = (mantissa - 1) / (mantissa + 1);
  let sum = 0;
  for (let k = 23; k >= 1; k -= 2) sum = 1 / k + ratio * ratio * sum;
  return twos * LN2_HIGH + (2 * ratio * sum + twos * LN2_LOW);
}

export function clamp(x: number, lower: number, upper: number): number {
  return Math.min(Math.max(x, lower), upper);
}

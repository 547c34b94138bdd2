/** Returns `array` if it holds `length` values, else a longer copy. */
export function withRoom<T extends Float64Array | Float32Array | Int32Array | Uint8Array>(array: T, length: number): T {
  if (array.length >= length) return array;
  const longer = new (array.constructor as new (length: number) => T)(Math.max(length, 2 * array.length));
  longer.set(array);
  return longer;
}

/**
 * A copy, for a short vector that only JavaScript reads, in a tick. Once any WebAssembly memory has grown, V8 checks
 * each access to a typed array for a detached buffer, and a plain array is then nearly twice as fast.
 */
export function doublesOf(values: Iterable<number>): number[] {
  // A fraction makes V8 store them as doubles, so that all such arrays have one shape.
  const copy = [0.5];
  copy.pop();
  for (const value of values) copy.push(value);
  return copy;
}

/** So many zeros, as `doublesOf` holds them. */
export const doubles = (length: number): number[] => doublesOf(new Float64Array(length));

/** For short runs a loop beats `set`, and needs no subarray. */
export function copyValues(to: Float64Array, at: number, from: Float64Array, start: number, count: number): void {
  for (let i = 0; i < count; i++) to[at + i] = from[start + i];
}

const { set } = Float64Array.prototype;

/** `to.set(from, at)`, without the look-up of the method, which V8 does not optimise away. */
export function copyAll(to: Float64Array, at: number, from: Float64Array): void {
  set.call(to, from, at);
}

export function dot6(a: Float64Array, i: number, b: Float64Array, j: number): number {
  const angular = a[i] * b[j] + a[i + 1] * b[j + 1] + a[i + 2] * b[j + 2];
  return angular + a[i + 3] * b[j + 3] + a[i + 4] * b[j + 4] + a[i + 5] * b[j + 5];
}

/** Adds a × b to three values of `out`. */
export function addCross(out: Float64Array, at: number, a: Float64Array, i: number, b: Float64Array, j: number): void {
  out[at] += a[i + 1] * b[j + 2] - a[i + 2] * b[j + 1];
  out[at + 1] += a[i + 2] * b[j] - a[i] * b[j + 2];
  out[at + 2] += a[i] * b[j + 1] - a[i + 1] * b[j];
}

export function joinBytes(pieces: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(pieces.reduce((size, { length }) => size + length, 0));
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}

export function dot3(a: Float64Array, i: number, b: Float64Array, j: number): number {
  return a[i] * b[j] + a[i + 1] * b[j + 1] + a[i + 2] * b[j + 2];
}

export function squaredDistance(a: Float64Array, i: number, b: Float64Array, j: number): number {
  const x = a[i] - b[j];
  const y = a[i + 1] - b[j + 1];
  const z = a[i + 2] - b[j + 2];
  return x * x + y * y + z * z;
}

/** Scales three values to length 1. Returns false, and leaves them, if they are too short to have a direction. */
export function normalize3(values: Float64Array, at: number): boolean {
  const length = Math.sqrt(dot3(values, at, values, at));
  if (!(length > 1e-30)) return false;
  for (let k = at; k < at + 3; k++) values[k] /= length;
  return true;
}

/** Writes two unit vectors square to the one at `at` behind it (Duff and others, "Building an orthonormal basis"). */
export function completeAxes(values: Float64Array, at: number): void {
  const x = values[at];
  const y = values[at + 1];
  const sign = values[at + 2] < 0 ? -1 : 1;
  const k = -1 / (sign + values[at + 2]);
  values[at + 3] = 1 + sign * x * x * k;
  values[at + 4] = sign * x * y * k;
  values[at + 5] = -sign * x;
  values[at + 6] = x * y * k;
  values[at + 7] = sign + y * y * k;
  values[at + 8] = -y;
}

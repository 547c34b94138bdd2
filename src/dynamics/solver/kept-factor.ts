/** From the `starts` that `factorCholesky` left: whether it took much longer than a turn of a kept factor does. */
export function isWorthKeeping(starts: Int32Array, count: number): boolean {
  let work = 0;
  for (let i = 0; i < count; i++) work += ((i - starts[i]) * (i - starts[i])) / 2;
  return work > 8 * count * count;
}

/**
 * The Cholesky factor of some rows and columns of a matrix, kept as they come and go. Each change costs the square of
 * their count, where factoring afresh costs the cube.
 */
export class KeptFactor {
  /** Rows of L, in the order of `#members`. Each is as long as its place, plus one. */
  readonly #rows: Float64Array[] = [];
  readonly #members: number[] = [];
  readonly #matrix: Float64Array;
  readonly #size: number;

  constructor(matrix: Float64Array, size: number) {
    this.#matrix = matrix;
    this.#size = size;
  }

  /** Overwrites `vector`, which has a value for each of the coordinates `wanted`, with the solution over those. */
  solve(wanted: readonly number[], vector: Float64Array): void {
    const [rows, members] = [this.#rows, this.#members];
    const places = new Int32Array(this.#size).fill(-1);
    for (let k = 0; k < wanted.length; k++) places[wanted[k]] = k;
    for (let k = members.length - 1; k >= 0; k--) if (places[members[k]] < 0) this.#remove(k);
    const present = new Set(members);
    for (const coordinate of wanted) if (!present.has(coordinate)) this.#append(coordinate);

    const values = Float64Array.from(members, (member) => vector[places[member]]);
    this.#substitute(values);
    for (let i = rows.length - 1; i >= 0; i--) {
      const row = rows[i];
      const value = values[i] / row[i];
      vector[places[members[i]]] = value;
      for (let k = 0; k < i; k++) values[k] -= row[k] * value;
    }
  }

  /** L·x = values, in place. */
  #substitute(values: Float64Array): void {
    const rows = this.#rows;
    for (let i = 0; i < rows.length; i++) {
      const row = rows[i];
      let sum = values[i];
      for (let k = 0; k < i; k++) sum -= row[k] * values[k];
      values[i] = sum / row[i];
    }
  }

  #append(coordinate: number): void {
    const last = this.#members.push(coordinate) - 1;
    const row = Float64Array.from(this.#members, (member) => this.#matrix[coordinate * this.#size + member]);
    this.#substitute(row);
    let pivot = row[last];
    for (let k = 0; k < last; k++) pivot -= row[k] * row[k];
    // Rounding can push the pivot of a nearly singular matrix below zero.
    row[last] = Math.sqrt(Math.max(pivot, 1e-14 * row[last]));
    this.#rows.push(row);
  }

  /** The later rows then reach one past the diagonal, and Givens rotations of neighbouring columns clear that. */
  #remove(place: number): void {
    const rows = this.#rows;
    rows.splice(place, 1);
    this.#members.splice(place, 1);
    const [cosines, sines] = [new Float64Array(rows.length), new Float64Array(rows.length)];
    for (let i = place; i < rows.length; i++) {
      const row = rows[i];
      let carried = row[place];
      for (let k = place; k < i; k++) {
        row[k] = cosines[k] * carried + sines[k] * row[k + 1];
        carried = cosines[k] * row[k + 1] - sines[k] * carried;
      }
      row[i] = Math.sqrt(carried * carried + row[i + 1] * row[i + 1]);
      cosines[i] = carried / row[i];
      sines[i] = row[i + 1] / row[i];
    }
  }
}

/**
 * Factors the lower triangle of a symmetric positive-definite matrix in place, as L·Lᵀ with the diagonal of L stored
 * as reciprocals. `starts` receives each row's first non-zero column: zeros before it stay zero and cost nothing.
 */
export function factorCholesky(matrix: Float64Array, size: number, starts: Int32Array): void {
  for (let i = 0; i < size; i++) {
    const row = i * size;
    let start = 0;
    while (start < i && matrix[row + start] === 0) start++;
    starts[i] = start;
    let pivot = matrix[row + i];
    for (let j = start; j < i; j++) {
      const other = j * size;
      let sum = matrix[row + j];
      for (let k = Math.max(start, starts[j]); k < j; k++) sum -= matrix[row + k] * matrix[other + k];
      sum *= matrix[other + j];
      matrix[row + j] = sum;
      pivot -= sum * sum;
    }
    // Rounding can push the pivot of a nearly singular matrix below zero.
    matrix[row + i] = 1 / Math.sqrt(Math.max(pivot, 1e-14 * matrix[row + i]));
  }
}

/** Overwrites `vector` with the solution. */
export function solveCholesky(factor: Float64Array, size: number, starts: Int32Array, vector: Float64Array): void {
  for (let i = 0; i < size; i++) {
    let sum = vector[i];
    for (let k = starts[i]; k < i; k++) sum -= factor[i * size + k] * vector[k];
    vector[i] = sum * factor[i * size + i];
  }
  for (let i = size - 1; i >= 0; i--) {
    const value = vector[i] * factor[i * size + i];
    vector[i] = value;
    for (let k = starts[i]; k < i; k++) vector[k] -= factor[i * size + k] * value;
  }
}

// What a peer's user would know about a system. It is found ahead of time, so that no peer is timed finding it.
import type { CsrMatrix } from "@spal/kernels";

/** Rounding in an assembly, relative to the largest entry of a row. */
const ROUNDING = 1e-13;

/** Signs ±1 for the rows that make K symmetric, if there are any. */
export function symmetrizingSigns(K: CsrMatrix): Float64Array | undefined {
  const { rows, rowStart, column, value } = K;
  const signs = new Float64Array(rows);
  for (let root = 0; root < rows; root++) {
    if (signs[root] !== 0) continue;
    signs[root] = 1;
    const reached = [root];
    for (const i of reached) {
      const row = value.subarray(rowStart[i], rowStart[i + 1]);
      const noise = ROUNDING * row.reduce((largest, entry) => Math.max(largest, Math.abs(entry)), 0);
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
        if (Math.abs(value[k]) <= noise) continue;
        const j = column[k];
        const mirror = K.get(j, i);
        if (signs[j] === 0) {
          signs[j] = mirror * value[k] < 0 ? -signs[i] : signs[i];
          reached.push(j);
        }
        if (Math.abs(signs[i] * value[k] - signs[j] * mirror) > noise) return undefined;
      }
    }
  }
  return signs;
}

/** Whether equal multipliers are a null vector of K. */
export function isFloating(K: CsrMatrix, multipliers: Int32Array): boolean {
  const constant = new Float64Array(K.rows);
  for (const i of multipliers) constant[i] = 1;
  const scale = K.value.reduce((most, entry, k) => Math.max(most, Math.abs(entry) * constant[K.column[k]]), 0);
  return scale > 0 && K.apply(constant).every((entry) => Math.abs(entry) <= 1e3 * ROUNDING * scale);
}

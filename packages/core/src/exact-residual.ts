import type { PlacedBlock } from "@spal/kernels/wasm";

/** Splits a double into two halves whose products are exact (Dekker, 1971). */
const SPLITTER = 2 ** 27 + 1;

function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** r = Kz − b as if computed in twice the precision: Dot2 of Ogita, Rump and Oishi (2005) for each row. */
export function exactResidual(K: readonly PlacedBlock[], z: Float64Array, b: Float64Array, r: Float64Array): void {
  for (let i = 0; i < r.length; i++) {
    let sum = -b[i];
    let error = 0;
    for (const { top, left, rows, rowStart, column, value } of K) {
      if (i < top || i >= top + rows) continue;
      for (let k = rowStart[i - top], end = rowStart[i - top + 1]; k < end; k++) {
        const unknown = z[left + column[k]];
        const product = value[k] * unknown;
        const next = sum + product;
        const taken = next - sum;
        error += sum - (next - taken) + (product - taken) + productError(value[k], unknown, product);
        sum = next;
      }
    }
    // The splitting overflows for entries above 1e300, which keep their plain residual.
    r[i] = Number.isFinite(error) ? sum + error : sum;
  }
}

import type { CsrMatrix } from "@spal/kernels";

/** ‖b − Kz‖ / ‖b‖ by a plain loop that shares no code with any solver. */
export function relativeResidual(K: CsrMatrix, z: Float64Array, b: Float64Array): number {
  const { rowStart, column, value } = K;
  const scale = b.reduce((largest, entry) => Math.max(largest, Math.abs(entry)), 0) || 1;
  let residualSquare = 0;
  let rightSquare = 0;
  for (let i = 0; i < K.rows; i++) {
    let residual = b[i];
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) residual -= value[k] * z[column[k]];
    residualSquare += (residual / scale) ** 2;
    rightSquare += (b[i] / scale) ** 2;
  }
  return Math.sqrt(residualSquare / (rightSquare || 1));
}

export function joined(x: Float64Array, y: Float64Array): Float64Array {
  const z = new Float64Array(x.length + y.length);
  z.set(x);
  z.set(y, x.length);
  return z;
}

// Congruences S·A·S by powers of two. They change neither inertia nor rank, but they decide which eigenvalues are
// large enough to be told from zero, and no one of them suits every matrix.
import { balance } from "@spal/factor";
import { CsrMatrix } from "@spal/kernels";

const SWEEPS = 30;

function scaleSymmetrically(A: CsrMatrix, exponents: Float64Array): CsrMatrix {
  const { rows, rowStart, column } = A;
  const scale = exponents.map((exponent) => 2 ** Math.round(exponent));
  const value = new Float64Array(A.entries);
  for (let i = 0; i < rows; i++) {
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      value[k] = Math.min(Math.max(scale[i] * A.value[k] * scale[column[k]], -Number.MAX_VALUE), Number.MAX_VALUE);
    }
  }
  return CsrMatrix.fromCsr({ ...A, value });
}

/** The largest entry of each row becomes about 1. */
function byLargestEntries(A: CsrMatrix): CsrMatrix {
  return scaleSymmetrically(A, balance(A).columnScale.map(Math.log2));
}

/** Gauss-Seidel on the least Σ log²|sᵢaᵢⱼsⱼ| (Curtis and Reid, 1972), which undoes any change of units. */
function byGeometricMeans(A: CsrMatrix): CsrMatrix {
  const { rows, rowStart, column, value } = A;
  const logarithms = value.map((entry) => Math.log2(Math.abs(entry)));
  const exponents = new Float64Array(rows);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (let i = 0; i < rows; i++) {
      let [excess, weight] = [0, 0];
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
        if (value[k] === 0) continue;
        excess += exponents[i] + logarithms[k] + exponents[column[k]];
        weight += column[k] === i ? 2 : 1;
      }
      if (weight > 0) exponents[i] = Math.min(Math.max(exponents[i] - excess / weight, -500), 500);
    }
  }
  return byLargestEntries(scaleSymmetrically(A, exponents));
}

export const SCALINGS = [byLargestEntries, byGeometricMeans];

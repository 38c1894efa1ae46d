// Small systems on which any reasonable Ψ is quick: G is positive definite, and M is well conditioned.
import type { Weight } from "@spal/core";
import { CsrMatrix, type LinearOperator } from "@spal/kernels";

export interface Specimen {
  readonly G: CsrMatrix;
  readonly B: CsrMatrix;
  readonly C?: CsrMatrix;
  readonly Q?: Weight;
  readonly omega: number;
  /** Whether the solver is shown products only. */
  readonly matrixFree?: boolean;
}

/** The square matrix that has each value all along the diagonal at its offset. */
function banded(size: number, bands: readonly (readonly [offset: number, value: number])[]): CsrMatrix {
  const [row, column, value]: number[][] = [[], [], []];
  for (const [offset, entry] of bands) {
    for (let i = Math.max(0, -offset); i < Math.min(size, size - offset); i++) {
      row.push(i);
      column.push(i + offset);
      value.push(entry);
    }
  }
  return CsrMatrix.fromTriplets({ rows: size, columns: size, row, column, value });
}

export const tridiagonal = (size: number, diagonal: number, beside: number): CsrMatrix =>
  banded(size, [
    [-1, beside],
    [0, diagonal],
    [1, beside],
  ]);

/** Irregular entries in [−1, 1]. */
export const wave = (length: number, frequency: number): Float64Array =>
  Float64Array.from({ length }, (_, i) => Math.sin(frequency * (i + 1) ** 2));

/** Convection, diffusion and reaction on a grid, with a constraint on each three unknowns. */
export function grid(side = 9, wind = 0.3): Specimen {
  const n = side * side;
  const m = Math.floor(n / 3);
  const G = banded(n, [
    [-side, -1 - wind],
    [-1, -1 - wind],
    [0, 5],
    [1, -1 + wind],
    [side, -1 + wind],
  ]);
  const row = Array.from({ length: 3 * m }, (_, i) => i);
  const column = row.map((i) => Math.floor(i / 3));
  const value = wave(3 * m, 1).map((entry) => 1 + entry / 4);
  return { G, B: CsrMatrix.fromTriplets({ rows: n, columns: m, row, column, value }), omega: 0.5 };
}

export function scaled({ G, B, C, omega, ...rest }: Specimen, factor: number): Specimen {
  return { ...rest, G: G.scale(factor), B: B.scale(factor), C: C?.scale(factor), omega: omega * factor };
}

/** The same products, with the entries hidden. */
export const asOperator = (A: CsrMatrix): LinearOperator => ({
  rows: A.rows,
  columns: A.columns,
  apply: (x, y) => A.apply(x, y),
  applyTranspose: (x, y) => A.applyTranspose(x, y),
});

/** One system of each kind that the methods take, by its description. */
export function specimens(): Record<string, Specimen> {
  const plain = grid();
  const { B } = plain;
  const m = B.columns;
  const rows = Array.from({ length: B.rows }, (_, i) => i);
  return {
    "an unsymmetric G": plain,
    "a symmetric G": grid(9, 0),
    "a rank-deficient B": { ...plain, B: CsrMatrix.fromBlocks([[B, B.submatrix(rows, [0, 1])]]) },
    "a nonzero C": { ...plain, C: tridiagonal(m, 0.5, -0.25) },
    "a diagonal Q": { ...plain, Q: wave(m, 2).map((entry) => 2 ** entry) },
    "a sparse Q": { ...plain, Q: tridiagonal(m, 1, 0.25) },
    "no multipliers": { ...plain, B: CsrMatrix.zeros(B.rows, 0) },
    "two unknowns": { G: CsrMatrix.fromDense([[2]]), B: CsrMatrix.fromDense([[1]]), omega: 1 },
  };
}

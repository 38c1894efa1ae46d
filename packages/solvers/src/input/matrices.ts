// The caller's matrices, in whatever form they came, as CsrMatrix objects or operators that fit together.
import { CsrMatrix, check, checkOperator, InputError, type Matrix, toMatrix } from "@spal/kernels";
import { readFlag } from "./strays";
import type { AssembledMatrix, BlockMatrix, MatrixLike } from "./system";

function readSquare(name: string, given: MatrixLike, symmetric: boolean | undefined): Matrix {
  const A = toMatrix(name, given);
  checkOperator(name, A, A.rows, A.rows);
  return symmetric && A instanceof CsrMatrix ? A.mirrored(name) : A;
}

export function readAssembled(matrix: AssembledMatrix<MatrixLike>): AssembledMatrix {
  const symmetric = readFlag(matrix, "symmetric");
  return { K: readSquare("K", matrix.K, symmetric), multipliers: matrix.multipliers, symmetric };
}

/** `length` is that of f, if it is known, which tells whether G or B is at fault. */
function checkCoupling(G: Matrix, B: Matrix, length: unknown): void {
  checkOperator("B", B);
  if (B.rows === G.rows) return;
  if (B.columns === G.rows) {
    const shapes = `B must be ${B.columns}×${B.rows}, with a column for each constraint, but is ${B.rows}×${B.columns}`;
    throw new InputError("B", `${shapes}. Give its transpose.`);
  }
  if (B.rows === length) checkOperator("G", G, B.rows, B.rows);
  checkOperator("B", B, G.rows);
}

export function readBlocks(blocks: BlockMatrix<MatrixLike> & { f?: ArrayLike<number> }): BlockMatrix {
  const symmetric = readFlag(blocks, "symmetric");
  if (symmetric && blocks.form === undefined) {
    throw new InputError(
      "symmetric",
      'With blocks, symmetric: true only mirrors a triangle of G and of C. Give form too: "symmetric" for [G B; Bᵀ C], or "skew" for [G B; −Bᵀ C].',
    );
  }
  const form = check.choice("form", blocks.form === undefined ? "skew" : blocks.form, ["skew", "symmetric"]);
  const [G, B] = [readSquare("G", blocks.G, symmetric), toMatrix("B", blocks.B)];
  checkCoupling(G, B, blocks.f?.length);
  const C = blocks.C === undefined ? undefined : readSquare("C", blocks.C, symmetric);
  if (C !== undefined) checkOperator("C", C, B.columns, B.columns);
  return { G, B, C, form, symmetric };
}

export function transposeOf(name: string, A: Matrix): Matrix {
  if (A instanceof CsrMatrix) return A.transpose();
  const { rows, columns, applyTranspose } = A;
  if (typeof applyTranspose !== "function") {
    throw new InputError(name, `For a transposed solve, a matrix-free ${name} needs applyTranspose.`);
  }
  return { rows: columns, columns: rows, apply: applyTranspose.bind(A), applyTranspose: A.apply.bind(A) };
}

import {
  allocateRows,
  entryBytes,
  type Float32Matrix,
  heap,
  LANES,
  toDoubles,
  type Workspace,
} from "@spal/kernels/wasm";
import { type Factorization, factor } from "../multifrontal/factorization";
import { wasm } from "../preconditioner/module";
import type { Preconditioner } from "../preconditioner/preconditioner";
import { analyse } from "../symbolic/analyse";
import { redundant } from "./redundant";
import { DENSE_SIZE, LEAST_PIVOT } from "./tuning";

/** Each solver gives nothing if an entry has overflowed. `scale` is the address of what gives A a unit diagonal. */
function denseSolver(
  owner: Workspace,
  A: Float32Matrix,
  scale: number,
  copies: number,
  stride: number,
): Preconditioner | undefined {
  const { rows } = A;
  const [dense, order, work] = [owner.zeros(8 * rows * rows), owner.allocate(4 * rows), owner.allocate(8 * rows)];
  if (!wasm.exports.spreadDense(rows, A.table, scale, dense, order)) return undefined;
  for (let k = 0; k < rows; k++) wasm.exports.eliminateColumn(k, rows, LEAST_PIVOT, dense, order);
  return {
    solve(b: number, x: number): void {
      for (let lane = 0; lane < copies; lane++)
        wasm.exports.solveDense(rows, dense, order, scale, work, stride, b + 4 * lane, x + 4 * lane);
    },
  };
}

function factorSparse(scratch: Workspace, A: Float32Matrix, scales: number): Factorization | undefined {
  const { threads } = scratch;
  const matrix = toDoubles(scratch, A);
  if (matrix === undefined) return undefined;
  const scale = heap.f64(scales, A.rows).slice();
  const analysis = analyse(matrix, { threads });
  try {
    return factor(matrix, analysis, { rowScale: scale, columnScale: scale, perturbation: LEAST_PIVOT, threads });
  } finally {
    analysis.dispose();
  }
}

function sparseSolver(
  owner: Workspace,
  A: Float32Matrix,
  scale: number,
  copies: number,
  stride: number,
): Preconditioner | undefined {
  const factorization = owner.withScratch((scratch) => factorSparse(scratch, A, scale));
  if (factorization === undefined) return undefined;
  owner.own(factorization);
  const vector = { address: owner.allocate(8 * A.rows) };
  return {
    solve(b: number, x: number): void {
      for (let lane = 0; lane < copies; lane++) {
        wasm.exports.widen(A.rows, b + 4 * lane, stride, vector.address);
        factorization.apply(vector, vector);
        wasm.exports.narrow(A.rows, vector.address, stride, x + 4 * lane);
      }
    },
  };
}

/** Point blocks as a scalar matrix, with a row and a column for each lane. */
function expanded(owner: Workspace, A: Float32Matrix): Float32Matrix {
  const bounds = heap.i32(A.table, 2 * A.rows);
  const blocksIn = (node: number): number => ((bounds[2 * node + 1] - bounds[2 * node]) >>> 0) / entryBytes(A);
  const lengths = Int32Array.from({ length: LANES * A.rows }, (_, row) => 3 * blocksIn(row >> 2) + 1);
  const scalar = allocateRows(owner, lengths.length, lengths.length, owner.copy(lengths));
  owner.run(wasm.kernels.expandBlocks, A.rows, 20 * A.entries, A.table, scalar.table);
  return scalar;
}

/** The exact inverse of a small matrix for the first `copies` lanes, or nothing if an entry has overflowed. */
export function coarsestSolver(owner: Workspace, matrix: Float32Matrix, copies: number): Preconditioner | undefined {
  if (matrix.ghosts)
    return redundant(owner, matrix, matrix.ghosts, (alone, whole) => coarsestSolver(alone, whole, copies));
  return owner.withScratch((scratch) => {
    const A = matrix.pointBlocks ? expanded(scratch, matrix) : matrix;
    const scale = owner.allocate(8 * A.rows);
    owner.run(wasm.kernels.diagonalScale, A.rows, A.entries, A.table, scale);
    const solver = A.rows <= DENSE_SIZE ? denseSolver : sparseSolver;
    return matrix.pointBlocks ? solver(owner, A, scale, 1, 1) : solver(owner, A, scale, copies, LANES);
  });
}

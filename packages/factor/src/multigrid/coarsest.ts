import { type Float32Matrix, heap, toDoubles, type Workspace } from "@spal/kernels/wasm";
import { type Factorization, factor } from "../multifrontal/factorization";
import { wasm } from "../preconditioner/module";
import type { Preconditioner } from "../preconditioner/preconditioner";
import { analyse } from "../symbolic/analyse";
import { DENSE_SIZE, LEAST_PIVOT } from "./tuning";

/** Each solver gives nothing if an entry has overflowed. `scale` is the address of what gives A a unit diagonal. */
function denseSolver(owner: Workspace, A: Float32Matrix, scale: number, copies: number): Preconditioner | undefined {
  const { rows } = A;
  const [dense, order, work] = [owner.zeros(8 * rows * rows), owner.allocate(4 * rows), owner.allocate(8 * rows)];
  if (!wasm.exports.spreadDense(rows, A.table, scale, dense, order)) return undefined;
  for (let k = 0; k < rows; k++) wasm.exports.eliminateColumn(k, rows, LEAST_PIVOT, dense, order);
  return {
    solve(b: number, x: number): void {
      for (let lane = 0; lane < copies; lane++) wasm.exports.solveDense(rows, dense, order, scale, work, lane, b, x);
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

function sparseSolver(owner: Workspace, A: Float32Matrix, scale: number, copies: number): Preconditioner | undefined {
  const factorization = owner.withScratch((scratch) => factorSparse(scratch, A, scale));
  if (factorization === undefined) return undefined;
  owner.own(factorization);
  const vector = { address: owner.allocate(8 * A.rows) };
  return {
    solve(b: number, x: number): void {
      for (let lane = 0; lane < copies; lane++) {
        wasm.exports.readLane(A.rows, b, lane, vector.address);
        factorization.apply(vector, vector);
        wasm.exports.writeLane(A.rows, vector.address, lane, x);
      }
    },
  };
}

/** The exact inverse of a small matrix for the first `copies` lanes, or nothing if an entry has overflowed. */
export function coarsestSolver(owner: Workspace, A: Float32Matrix, copies: number): Preconditioner | undefined {
  const scale = owner.allocate(8 * A.rows);
  owner.run(wasm.kernels.diagonalScale, A.rows, A.entries, A.table, scale);
  return (A.rows <= DENSE_SIZE ? denseSolver : sparseSolver)(owner, A, scale, copies);
}

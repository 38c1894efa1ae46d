import { heap } from "@spal/kernels/wasm";
import { type Factorization, factor } from "../../multifrontal/factorization";
import { analyse } from "../../symbolic/analyse";
import type { LaneSolver } from "../inverse";
import { type Workspace, wasm } from "../module";
import { type SingleMatrix, toDoubles } from "../single/matrix";

/** Pivots below this fraction of the diagonal are the rounding of single precision, as a singular matrix has them. */
const NOISE = 1e-6;
/** Up to this order, a dense factorization is done before the sparse one has been loaded. */
const DENSE = 300;

/** Each solver gives nothing if an entry has overflowed. `scale` is the address of what gives A a unit diagonal. */
function denseSolver(owner: Workspace, A: SingleMatrix, scale: number, copies: number): LaneSolver | undefined {
  const { rows } = A;
  const [dense, order, work] = [owner.zeros(8 * rows * rows), owner.allocate(4 * rows), owner.allocate(8 * rows)];
  if (!wasm.exports.spreadDense(rows, A.table, scale, dense, order)) return undefined;
  for (let k = 0; k < rows; k++) wasm.exports.eliminateColumn(k, rows, NOISE, dense, order);
  return {
    solve(b: number, x: number): void {
      for (let lane = 0; lane < copies; lane++) wasm.exports.solveDense(rows, dense, order, scale, work, lane, b, x);
    },
  };
}

function factorSparse(scratch: Workspace, A: SingleMatrix, scales: number): Factorization | undefined {
  const { threads } = scratch;
  const matrix = toDoubles(scratch, A);
  if (matrix === undefined) return undefined;
  const scale = heap.f64(scales, A.rows).slice();
  const analysis = analyse(matrix, { threads });
  try {
    return factor(matrix, analysis, { rowScale: scale, columnScale: scale, perturbation: NOISE, threads });
  } finally {
    analysis.dispose();
  }
}

function sparseSolver(owner: Workspace, A: SingleMatrix, scale: number, copies: number): LaneSolver | undefined {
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
export function coarsestSolver(owner: Workspace, A: SingleMatrix, copies: number): LaneSolver | undefined {
  const scale = owner.allocate(8 * A.rows);
  owner.run("diagonalScale", A.rows, A.entries, A.table, scale);
  return (A.rows <= DENSE ? denseSolver : sparseSolver)(owner, A, scale, copies);
}

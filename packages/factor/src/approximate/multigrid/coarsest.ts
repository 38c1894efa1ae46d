import { heap } from "@spal/kernels/wasm";
import { analyse } from "../../analysis/analyse";
import { factor } from "../../numeric/factorization";
import type { LaneSolver } from "../inverse";
import type { Workspace } from "../module";
import { LANES } from "../single/field";
import { type SingleMatrix, toCsr } from "../single/matrix";

/** Pivots below this fraction of the diagonal are the rounding of single precision, as a singular matrix has them. */
const NOISE = 1e-6;

/** The exact inverse of a small matrix for the first `copies` lanes, or nothing if an entry has overflowed. */
export function coarsestSolver(owner: Workspace, A: SingleMatrix, copies: number): LaneSolver | undefined {
  const matrix = toCsr(A);
  if (matrix === undefined) return undefined;
  const { rows } = A;
  const scale = matrix.diagonal().map((entry) => 1 / Math.sqrt(Math.abs(entry) || 1));
  const analysis = analyse(matrix, { threads: owner.threads });
  try {
    const options = { rowScale: scale, columnScale: scale, perturbation: NOISE, threads: owner.threads };
    const factorization = owner.own(factor(matrix, analysis, options));
    const vector = { address: owner.allocate(8 * rows) };
    return {
      solve(b: number, x: number): void {
        const [from, to, entries] = [
          heap.f32(b, LANES * rows),
          heap.f32(x, LANES * rows),
          heap.f64(vector.address, rows),
        ];
        for (let lane = 0; lane < copies; lane++) {
          for (let i = 0; i < rows; i++) entries[i] = from[LANES * i + lane];
          factorization.apply(vector, vector);
          for (let i = 0; i < rows; i++) to[LANES * i + lane] = entries[i];
        }
      },
    };
  } finally {
    analysis.dispose();
  }
}

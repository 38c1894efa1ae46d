// One step of smoothed aggregation, in the Petrov-Galerkin form of Sala and Tuminaro (2008). With T the tentative
// prolongator, which cuts the smooth vector into aggregates, and a diagonal damping D:
//   P = (I − wDA)T,   R = Tᵀ(I − wAD),   coarse matrix = RAP.
// R is Pᵀ for a symmetric A. For a convection it is not, and the difference acts on the coarse level as upwinding.

import { type Float32Matrix, inRanges, multiply, product, transpose, type Workspace } from "@spal/kernels/wasm";
import { wasm } from "../preconditioner/module";
import { randomLanes } from "../preconditioner/preconditioner";
import { coarseComponents, withinComponents } from "./components";
import { CUTOFF, FULL, LEAST_COARSENING, LEAST_RADIUS, OVERLAPS, POWER_STEPS, STRENGTH } from "./tuning";

/** The weight w, or the one that suits the spectral radius. */
export type Damping = number | "full";

/** A matrix, and a vector with positive entries that it nearly annihilates. */
export interface Level {
  readonly A: Float32Matrix;
  /** f32[A.rows]. */
  readonly smooth: number;
  /** u8[A.rows]: the component of each row, if A couples several. */
  readonly components?: number;
}

export interface Coarsening {
  readonly P: Float32Matrix;
  readonly R: Float32Matrix;
  readonly coarse: Level;
}

interface Aggregates {
  readonly count: number;
  /** i32[rows]: the aggregate of each node, negative for one that the smoother handles alone. */
  readonly of: number;
}

/** It also fills in the damping. */
function aggregate(scratch: Workspace, { A, smooth: v }: Level, damping: number): Aggregates {
  const { rows, entries, table } = A;
  const [bound, seeded, joined] = [0, 1, 2].map(() => scratch.allocate(4 * rows));
  scratch.run(wasm.kernels.strengthBounds, rows, 2 * entries, table, v, STRENGTH, bound, damping, seeded);
  let count = 0;
  for (const overlap of OVERLAPS) {
    inRanges(rows, (first, last) => {
      count = wasm.exports.seedAggregates(first, last, table, v, bound, overlap, seeded, count);
    });
  }
  scratch.run(wasm.kernels.joinAggregates, rows, entries, table, v, bound, seeded, joined);
  return { count, of: joined };
}

/** T has orthonormal columns, and maps the coarse smooth vector, which it fills in, to the fine one. */
function tentativeProlongator(
  scratch: Workspace,
  grid: Level,
  { count, of }: Aggregates,
  coarse: number,
): Float32Matrix {
  const { rows } = grid.A;
  const [table, storage] = [scratch.allocate(8 * rows), scratch.allocate(8 * rows)];
  wasm.exports.aggregateNorms(rows, of, grid.smooth, count, scratch.zeros(8 * count), coarse);
  scratch.run(wasm.kernels.tentativeRows, rows, 3 * rows, of, grid.smooth, coarse, storage, table);
  return { rows, columns: count, entries: rows, table };
}

/** An estimate, from below, of the spectral radius of DA by the power method. */
function spectralRadius(work: Workspace, A: Float32Matrix, damping: number): number {
  const { rows } = A;
  return work.withScratch((scratch) => {
    let [x, y] = [randomLanes(scratch, rows), scratch.allocate(16 * rows)];
    for (let step = 0; step < POWER_STEPS; step++) {
      multiply(work, y, 0, 1, A, x);
      work.run(wasm.kernels.weighLanes, rows, rows, damping, y, y);
      [x, y] = [y, x];
    }
    return Math.sqrt(wasm.exports.sumOfSquares(rows, x) / wasm.exports.sumOfSquares(rows, y));
  });
}

/** The next level for the weight w, or nothing if there is none worth having. */
export function coarsen(owner: Workspace, grid: Level, weight: Damping): Coarsening | undefined {
  return owner.withScratch((scratch) => {
    const A = grid.components ? withinComponents(scratch, grid.A, grid.components) : grid.A;
    const damping = scratch.allocate(4 * A.rows);
    const aggregates = aggregate(scratch, { ...grid, A }, damping);
    const { count } = aggregates;
    if (count === 0 || count > LEAST_COARSENING * A.rows) return undefined;
    const v = owner.allocate(4 * count);
    const T = tentativeProlongator(scratch, grid, aggregates, v);
    const w = weight === "full" ? FULL / (Math.max(spectralRadius(scratch, A, damping), LEAST_RADIUS) || 1) : weight;
    const smoothed = (AT: Float32Matrix): Float32Matrix => {
      owner.run(wasm.kernels.smoothProlongator, A.rows, 6 * AT.entries, AT.table, T.table, damping, w, v, CUTOFF);
      return AT;
    };
    const P = smoothed(product(owner, A, T));
    const R = owner.withScratch((passing) =>
      transpose(owner, smoothed(transpose(passing, product(passing, transpose(passing, T), A)))),
    );
    const components = grid.components && coarseComponents(owner, A.rows, grid.components, aggregates);
    return { P, R, coarse: { A: product(owner, product(scratch, R, grid.A), P), smooth: v, components } };
  });
}

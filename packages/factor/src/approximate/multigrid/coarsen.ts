// One step of smoothed aggregation, in the Petrov-Galerkin form of Sala and Tuminaro (2008). With T the tentative
// prolongator, which cuts the smooth vector into aggregates, and a diagonal damping D:
//   P = (I − wDA)T,   R = Tᵀ(I − wAD),   coarse matrix = RAP.
// R is Pᵀ for a symmetric A. For a convection it is not, and the difference acts on the coarse level as upwinding.
import { inRanges, type Workspace, wasm } from "../module";
import { multiply, type SingleMatrix, transpose } from "../single/matrix";
import { product } from "../single/product";
import { coarseComponents, withinComponents } from "./components";

/** A neighbour is strong if it pulls with this fraction of the hardest pull. */
const STRENGTH = 0.25;
/** The fractions of taken neighbours that a new aggregate may have, in the first round and in the second. */
const OVERLAPS = [0, 0.3];
/** Entries of P and R below this fraction of the largest for their node are dropped. */
const CUTOFF = 0.05;
/** A level that keeps more than this fraction of the nodes does not repay its cost. */
const LEAST_COARSENING = 0.7;
/**
 * The w that damps a diffusion best is 4/3 over the spectral radius of DA. That radius is at most 1, and nearer to
 * ⅔ for elements of higher order. FULL allows for an estimate that falls short.
 */
const FULL = 1.25;
const POWER_STEPS = 5;
const LEAST_RADIUS = 0.5;

/** The weight w, or the one that suits the spectral radius. */
export type Weight = number | "full";

/** A matrix, and a vector with positive entries that it nearly annihilates. */
export interface Grid {
  readonly A: SingleMatrix;
  /** f32[A.rows]. */
  readonly smooth: number;
  /** u8[A.rows]: the component of each row, if A couples several. */
  readonly components?: number;
}

export interface Coarsening {
  readonly P: SingleMatrix;
  readonly R: SingleMatrix;
  readonly coarse: Grid;
}

interface Aggregates {
  readonly count: number;
  /** i32[rows]: the aggregate of each node, negative for one that the smoother handles alone. */
  readonly of: number;
}

/** It also fills in the damping. */
function aggregate(scratch: Workspace, { A, smooth: v }: Grid, damping: number): Aggregates {
  const { rows, entries, table } = A;
  const [bound, seeded, joined] = [0, 1, 2].map(() => scratch.allocate(4 * rows));
  scratch.run("strengthBounds", rows, 2 * entries, table, v, STRENGTH, bound, damping, seeded);
  let count = 0;
  for (const overlap of OVERLAPS) {
    inRanges(rows, (first, last) => {
      count = wasm.exports.seedAggregates(first, last, table, v, bound, overlap, seeded, count);
    });
  }
  scratch.run("joinAggregates", rows, entries, table, v, bound, seeded, joined);
  return { count, of: joined };
}

/** T has orthonormal columns, and maps the coarse smooth vector, which it fills in, to the fine one. */
function tentativeProlongator(scratch: Workspace, grid: Grid, { count, of }: Aggregates, coarse: number): SingleMatrix {
  const { rows } = grid.A;
  const [table, storage] = [scratch.allocate(8 * rows), scratch.allocate(8 * rows)];
  wasm.exports.aggregateNorms(rows, of, grid.smooth, count, scratch.zeros(8 * count), coarse);
  scratch.run("tentativeRows", rows, 3 * rows, of, grid.smooth, coarse, storage, table);
  return { rows, columns: count, entries: rows, table };
}

/** An estimate, from below, of the spectral radius of DA by the power method. */
function spectralRadius(work: Workspace, A: SingleMatrix, damping: number): number {
  const { rows } = A;
  return work.withScratch((scratch) => {
    let [x, y] = [scratch.randomLanes(rows), scratch.allocate(16 * rows)];
    for (let step = 0; step < POWER_STEPS; step++) {
      multiply(work, y, 0, 1, A, x);
      work.run("weighLanes", rows, rows, damping, y, y);
      [x, y] = [y, x];
    }
    return Math.sqrt(wasm.exports.sumOfSquares(rows, x) / wasm.exports.sumOfSquares(rows, y));
  });
}

/** The next level for the weight w, or nothing if there is none worth having. */
export function coarsen(owner: Workspace, grid: Grid, weight: Weight): Coarsening | undefined {
  return owner.withScratch((scratch) => {
    const A = grid.components ? withinComponents(scratch, grid.A, grid.components) : grid.A;
    const damping = scratch.allocate(4 * A.rows);
    const aggregates = aggregate(scratch, { ...grid, A }, damping);
    const { count } = aggregates;
    if (count === 0 || count > LEAST_COARSENING * A.rows) return undefined;
    const v = owner.allocate(4 * count);
    const T = tentativeProlongator(scratch, grid, aggregates, v);
    const w = weight === "full" ? FULL / (Math.max(spectralRadius(scratch, A, damping), LEAST_RADIUS) || 1) : weight;
    const smoothed = (AT: SingleMatrix): SingleMatrix => {
      owner.run("smoothProlongator", A.rows, 6 * AT.entries, AT.table, T.table, damping, w, v, CUTOFF);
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

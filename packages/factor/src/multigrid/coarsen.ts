// One step of smoothed aggregation, in the Petrov-Galerkin form of Sala and Tuminaro (2008). With T the tentative
// prolongator, which cuts the smooth vector into aggregates, and a diagonal damping D:
//   P = (I − wDA)T,   R = Tᵀ(I − wAD),   coarse matrix = RAP.
// R is Pᵀ for a symmetric A. For a convection it is not, and the difference acts on the coarse level as upwinding.

import {
  type Float32Matrix,
  heap,
  inRanges,
  multiply,
  product,
  transpose,
  type Workspace,
  withGhosts,
} from "@spal/kernels/wasm";
import { wasm } from "../preconditioner/module";
import { dotLanes, randomLanes } from "../preconditioner/preconditioner";
import { coarseComponents, withinComponents } from "./components";
import {
  type Aggregation,
  CUTOFF,
  FULL,
  LEAST_COARSENING,
  LEAST_RADIUS,
  MUTUAL,
  POWER_STEPS,
  SMALL_AGGREGATES,
} from "./tuning";

/** The weight w, or the one that suits the spectral radius. */
export type Damping = number | "full";

/** A matrix, and a vector with positive entries that it nearly annihilates. */
export interface Level {
  readonly A: Float32Matrix;
  /** f32[A.rows]. */
  readonly smooth: number;
  /** u8[A.rows]: the component of each row, if A couples several. */
  readonly components?: number;
  /** By default, SMALL_AGGREGATES. */
  readonly aggregation?: Aggregation;
}

export interface Coarsening {
  readonly P: Float32Matrix;
  readonly R: Float32Matrix;
  readonly coarse: Level;
  readonly aggregates: Aggregates;
}

export interface Aggregates {
  readonly count: number;
  /** i32[rows]: the aggregate of each node, negative for one that the smoother handles alone. */
  readonly of: number;
}

/** In place of an aggregate, as in assembly/multigrid/aggregate.ts. */
const LEFT_OUT = -2;

/** It also fills in the damping. */
function aggregate(owner: Workspace, scratch: Workspace, level: Level, damping: number): Aggregates {
  const { A, aggregation: { strength, overlaps } = SMALL_AGGREGATES } = level;
  const { rows, columns, entries, table } = A;
  const v = withGhosts(scratch, A, level.smooth);
  const [bound, seeded, joined] = [scratch.allocate(4 * rows), scratch.allocate(4 * columns), owner.allocate(4 * rows)];
  scratch.run(wasm.kernels.strengthBounds, rows, 2 * entries, table, v, strength, bound, damping, seeded);
  let count = 0;
  // An aggregate stays within a process. Ghosts count as taken, since slivers along the boundary would spoil the coarse
  // matrix. A last round without them is for the nodes that then have no aggregate to join.
  const rounds = A.ghosts ? [...overlaps, 0] : overlaps;
  for (const [round, overlap] of rounds.entries()) {
    heap.i32(seeded, columns).fill(round < overlaps.length ? 0 : LEFT_OUT, rows);
    inRanges(rows, (first, last) => {
      count = wasm.exports.seedAggregates(first, last, table, v, bound, overlap, MUTUAL, seeded, count);
    });
  }
  scratch.run(wasm.kernels.joinAggregates, rows, entries, table, v, bound, seeded, joined);
  return { count, of: joined };
}

/** T has orthonormal columns, and maps the coarse smooth vector, which it fills in, to the fine one. */
function tentativeProlongator(
  scratch: Workspace,
  level: Level,
  { count, of }: Aggregates,
  coarse: number,
): Float32Matrix {
  const { rows } = level.A;
  const [table, storage] = [scratch.allocate(8 * rows), scratch.allocate(8 * rows)];
  wasm.exports.aggregateNorms(rows, of, level.smooth, count, scratch.zeros(8 * count), coarse);
  scratch.run(wasm.kernels.tentativeRows, rows, 3 * rows, of, level.smooth, coarse, storage, table);
  return { rows, columns: count, entries: rows, table };
}

/** An estimate, from below, of the spectral radius of DA by the power method. */
export function spectralRadius(work: Workspace, A: Float32Matrix, multiplyByD: (x: number) => void): number {
  const { rows } = A;
  return work.withScratch((scratch) => {
    let [x, y] = [randomLanes(scratch, rows), scratch.allocate(16 * rows)];
    for (let step = 0; step < POWER_STEPS; step++) {
      multiply(work, y, 0, 1, A, x);
      multiplyByD(y);
      [x, y] = [y, x];
    }
    return Math.sqrt(dotLanes(work, rows, x, x) / dotLanes(work, rows, y, y));
  });
}

/** The next level for the weight w, or nothing if there is none worth having. */
export function coarsen(owner: Workspace, level: Level, weight: Damping): Coarsening | undefined {
  return owner.withScratch((scratch) => {
    const A = level.components ? withinComponents(scratch, level.A, level.components) : level.A;
    const damping = scratch.allocate(4 * A.rows);
    const aggregates = aggregate(owner, scratch, { ...level, A }, damping);
    const { count } = aggregates;
    const total = owner.sum(count);
    if (total === 0 || total > LEAST_COARSENING * owner.sum(A.rows)) return undefined;
    const v = owner.allocate(4 * count);
    const T = tentativeProlongator(scratch, level, aggregates, v);
    const damp = (x: number): void => owner.run(wasm.kernels.weighLanes, A.rows, A.rows, damping, x, x);
    const w = weight === "full" ? FULL / (Math.max(spectralRadius(scratch, A, damp), LEAST_RADIUS) || 1) : weight;
    const smoothed = (AT: Float32Matrix): Float32Matrix => {
      owner.run(
        wasm.kernels.smoothProlongator,
        A.rows,
        6 * AT.entries,
        AT.table,
        T.table,
        damping,
        w,
        withGhosts(scratch, AT, v),
        CUTOFF,
      );
      return AT;
    };
    const P = smoothed(product(owner, A, T));
    const R = owner.withScratch((passing) =>
      transpose(owner, smoothed(transpose(passing, product(passing, transpose(passing, T), A)))),
    );
    const components = level.components && coarseComponents(owner, A.rows, level.components, aggregates);
    return {
      P,
      R,
      aggregates,
      coarse: { ...level, A: product(owner, product(scratch, R, level.A), P), smooth: v, components },
    };
  });
}

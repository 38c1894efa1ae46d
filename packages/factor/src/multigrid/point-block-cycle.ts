// Smoothed aggregation for a matrix of point blocks (Vaněk, Mandel and Brezina, 1996). The tentative prolongator T cuts
// each near-null vector into the aggregates, and has orthonormal columns:
//   P = (I − wD⁻¹A)T,   coarse matrix = PᵀAP.
// The aggregates are those of a scalar cycle, so a level has `group` nodes for each row of the same level there.

import {
  allocateRows,
  type Float32Matrix,
  heap,
  inRanges,
  LANES,
  product,
  transpose,
  type Workspace,
} from "@spal/kernels/wasm";
import { wasm } from "../preconditioner/module";
import type { Preconditioner } from "../preconditioner/preconditioner";
import { type Aggregates, spectralRadius } from "./coarsen";
import { coarsestSolver } from "./coarsest";
import { coarseCorrection, isSound } from "./cycle";
import { GaussSeidel } from "./gauss-seidel";
import { allocateNearNullSpace, type NearNullSpace } from "./rigid-body";
import { FULL } from "./tuning";

interface BlockLevel {
  readonly A: Float32Matrix;
  readonly nearNull: NearNullSpace;
  readonly group: number;
}

function tentativeProlongator(
  scratch: Workspace,
  level: BlockLevel,
  aggregates: Aggregates,
  coarse: NearNullSpace,
): Float32Matrix {
  const { rows } = level.A;
  const { count, vectors } = level.nearNull;
  const coarseRows = (aggregates.count * count) / 3;
  const grams = scratch.zeros(8 * count * count * aggregates.count);
  const fine = [rows, level.group, aggregates.of, count, vectors, grams] as const;
  inRanges(rows, (first, last) => wasm.exports.addToGrams(first, last, ...fine));
  scratch.run(wasm.kernels.factorGrams, aggregates.count, 100 * coarseRows, coarseRows, count, grams, coarse.vectors);
  const lengths = scratch.copy(new Int32Array(rows).fill(count / 3));
  const T = allocateRows(scratch, rows, coarseRows, lengths, "ascending", true);
  scratch.run(wasm.kernels.tentativeBlocks, rows, 30 * count * rows, ...fine, T.table);
  return T;
}

function coarsenBlocks(owner: Workspace, level: BlockLevel, aggregates: Aggregates, { inverses }: GaussSeidel) {
  const { A, nearNull } = level;
  const group = nearNull.count / 3;
  const coarseNull = allocateNearNullSpace(owner, group * aggregates.count, nearNull.count);
  const radius = spectralRadius(owner, A, (x) =>
    owner.run(wasm.kernels.divideByBlocks, A.rows, 3 * A.rows, inverses, x),
  );
  const P = owner.withScratch((scratch) => {
    const T = tentativeProlongator(scratch, level, aggregates, coarseNull);
    const AT = product(owner, A, T);
    owner.run(wasm.kernels.smoothBlockProlongator, A.rows, 15 * AT.entries, AT.table, T.table, inverses, FULL / radius);
    return AT;
  });
  const R = transpose(owner, P);
  const coarse = owner.withScratch((scratch) => product(owner, product(scratch, R, A), P));
  return { P, R, coarse: { A: coarse, nearNull: coarseNull, group } };
}

function buildLevels(
  owner: Workspace,
  level: BlockLevel,
  aggregates: readonly Aggregates[],
  coarsestSize: number,
): Preconditioner {
  const { A } = level;
  const exact = owner.sum(3 * A.rows) <= coarsestSize ? coarsestSolver(owner, A, 1) : undefined;
  if (exact !== undefined) return exact;
  const smoother = new GaussSeidel(owner, A);
  let correct: ((b: number, x: number) => void) | undefined;
  if (aggregates.length > 0) {
    const next = coarsenBlocks(owner, level, aggregates[0], smoother);
    correct = coarseCorrection(owner, A, next, buildLevels(owner, next.coarse, aggregates.slice(1), coarsestSize));
  }
  return {
    solve(b: number, x: number): void {
      heap.f32(x, LANES * A.rows).fill(0);
      smoother.smooth(b, x);
      correct?.(b, x);
      smoother.smooth(b, x);
    },
  };
}

/** A V-cycle for G, or nothing if it does not reduce random errors, as under a strong convection. */
export function pointBlockCycle(
  owner: Workspace,
  G: Float32Matrix,
  nearNull: NearNullSpace,
  aggregates: readonly Aggregates[],
  coarsestSize: number,
): Preconditioner | undefined {
  return owner.attempt((part) => {
    const cycle = buildLevels(part, { A: G, nearNull, group: 1 }, aggregates, coarsestSize);
    return isSound(part, G, cycle) ? cycle : undefined;
  });
}

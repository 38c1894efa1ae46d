// Incomplete LU with fill, for a whole saddle-point matrix. Each multiplier is eliminated right after the primal unknowns
// that it constrains. These give it a pivot, and the fill stays local, where with the multipliers last it would not.

import {
  type Float32Matrix,
  heap,
  identityMatrix,
  inRanges,
  multiply,
  product,
  transpose,
  type Workspace,
} from "@spal/kernels/wasm";
import { wasm } from "../preconditioner/module";
import type { Preconditioner } from "../preconditioner/preconditioner";
import { COMPENSATION, MOST_FILL, MOST_FILL_WORK } from "./tuning";

/** Π, a permutation with scales: ΠKΠᵀ is in the order of elimination, and its pivots are estimated to be of size 1. */
function arrangement(owner: Workspace, { rows, table }: Float32Matrix, isMultiplier: (i: number) => boolean) {
  const permutation = identityMatrix(owner, rows);
  const [words, floats] = [heap.i32(0, heap.size / 4), heap.f32(0, heap.size / 4)];
  const bounds = heap.i32(table, 2 * rows);
  /** Of the unknowns that have their place. */
  const pivots = new Float64Array(rows);
  let next = words[permutation.table / 4] >>> 2;

  function place(i: number): void {
    let pivot = 0;
    for (let entry = bounds[2 * i] >>> 2; entry < bounds[2 * i + 1] >>> 2; entry += 2) {
      const j = words[entry];
      if (j === i) pivot += Math.abs(floats[entry + 1]);
      if (!isMultiplier(i) || isMultiplier(j)) continue;
      if (pivots[j] === 0) place(j);
      pivot += (floats[entry + 1] * floats[entry + 1]) / pivots[j];
    }
    pivots[i] = pivot || 1;
    words[next++] = i;
    floats[next++] = 1 / Math.sqrt(pivots[i]);
  }

  for (let i = 0; i < rows; i++) if (isMultiplier(i)) place(i);
  for (let i = 0; i < rows; i++) if (pivots[i] === 0) place(i);
  return permutation;
}

/** The tables of L and U, and the inverse pivots, or nothing if they cost too much. */
function factorsOf(owner: Workspace, scratch: Workspace, A: Float32Matrix, cutoff: number, budget: number) {
  const { rows } = A;
  const room = MOST_FILL * budget + rows;
  const [lower, upper, pool] = [rows + 1, rows + 1, room].map((count) => scratch.allocate(8 * count));
  const pivots = owner.allocate(4 * rows);
  const operands = [lower, upper, pivots, scratch.zeros(8 * rows), scratch.allocate(4 * rows + 8)] as const;
  heap.i32(lower, 1)[0] = pool;
  heap.i32(upper, 2)[1] = pool + 8 * room;
  let work = MOST_FILL_WORK * budget;
  inRanges(rows, (first, last) => {
    if (work >= 0)
      work -= wasm.exports.factorByThreshold(first, last, rows, A.table, cutoff, COMPENSATION, ...operands);
  });
  if (work < 0) return undefined;
  // Copies, which take no more room than they need.
  const I = identityMatrix(scratch, rows);
  return [...[lower, upper].map((table) => product(owner, I, { ...A, table }).table), pivots];
}

/** Drops what is below `cutoff`. It gives nothing if the factors would cost too much beside a matrix of `budget` entries. */
export function thresholdFactors(
  owner: Workspace,
  K: Float32Matrix,
  isMultiplier: (i: number) => boolean,
  cutoff: number,
  budget: number,
): Preconditioner | undefined {
  const to = arrangement(owner, K, isMultiplier);
  const back = transpose(owner, to);
  const factors = owner.withScratch((scratch) => {
    const A = scratch.withScratch((passing) => product(scratch, product(passing, to, K), back));
    return factorsOf(owner, scratch, A, cutoff, budget);
  });
  if (factors === undefined) return undefined;
  const [lower, upper, pivots] = factors;
  const [y, oneBlock] = [owner.lanes(K.rows), owner.copy(Int32Array.of(0, K.rows))];
  return {
    solve(b: number, x: number): void {
      // x = Πᵀ(LU)⁻¹Πb
      multiply(owner, y, 0, 1, to, b);
      wasm.exports.forward(0, 1, oneBlock, lower, y, y);
      wasm.exports.backward(0, 1, oneBlock, upper, pivots, y, 0);
      multiply(owner, x, 0, 1, back, y);
    },
  };
}

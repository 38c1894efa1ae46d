// The dense part of a solve at one front: its strips of L or of Uᵀ, applied to vectors over the front's rows. This
// code reads nothing else, so it also runs inside a further memory.
import { clear } from "@spal/kernels/assembly/dense/fill";
import { bytes, entryAddress, fours, stripAddress } from "@spal/kernels/assembly/dense/layout";
import { dropNegligible } from "@spal/kernels/assembly/dense/negligible";
import { addTransposedStripProduct, subtractStripProduct, sumOfLanes } from "@spal/kernels/assembly/dense/strip-vector";
import { numberAt, setNumber } from "./tree";

/** What is solved with. The first two go forward, and the next three backward. */
export enum Triangle {
  L = 0,
  Ut = 1,
  U = 2,
  DLt = 3,
  Lt = 4,
  /** No solve: the vector receives the inverses of the pivots. */
  Diagonal = 5,
}

/** Solves with a unit lower triangular tile, in place. */
// @inline
function solveUnitTile<T extends number>(tile: usize, y: usize): void {
  const y0 = dropNegligible<T>(numberAt<T>(y, 0));
  const y1 = dropNegligible<T>(numberAt<T>(y, 1) - numberAt<T>(tile, 1) * y0);
  const y2 = dropNegligible<T>(numberAt<T>(y, 2) - numberAt<T>(tile, 2) * y0 - numberAt<T>(tile, 6) * y1);
  const y3 = numberAt<T>(y, 3) - numberAt<T>(tile, 3) * y0 - numberAt<T>(tile, 7) * y1 - numberAt<T>(tile, 11) * y2;
  setNumber<T>(y, 0, y0);
  setNumber<T>(y, 1, y1);
  setNumber<T>(y, 2, y2);
  setNumber<T>(y, 3, dropNegligible<T>(y3));
}

/** Solves with a lower triangular tile that holds the inverses of its diagonal entries, in place. */
function solveLowerTile<T extends number>(tile: usize, y: usize): void {
  for (let row = 0; row < 4; row++) {
    let rest = numberAt<T>(y, row);
    for (let column = 0; column < row; column++) rest -= numberAt<T>(tile, 4 * column + row) * numberAt<T>(y, column);
    setNumber<T>(y, row, dropNegligible<T>(rest * numberAt<T>(tile, 5 * row)));
  }
}

/** Unknown k of a tile, given `sum`, the product of its row of U or Lᵀ with the later unknowns. */
// @inline
function solveRow<T extends number>(tile: usize, x: usize, k: i32, sum: T, triangle: Triangle): T {
  const inverse = triangle === Triangle.Lt ? <T>1 : numberAt<T>(tile, 5 * k);
  const y = numberAt<T>(x, k);
  const value = dropNegligible<T>(triangle === Triangle.DLt ? y * inverse - sum : (y - sum) * inverse);
  setNumber<T>(x, k, value);
  return value;
}

// @inline
function solveUpperTile<T extends number>(tile: usize, x: usize, sums: usize, triangle: Triangle): void {
  const x3 = solveRow<T>(tile, x, 3, sumOfLanes<T>(sums + 48), triangle);
  const x2 = solveRow<T>(tile, x, 2, sumOfLanes<T>(sums + 32) + numberAt<T>(tile, 11) * x3, triangle);
  const sum1 = sumOfLanes<T>(sums + 16) + numberAt<T>(tile, 7) * x3 + numberAt<T>(tile, 6) * x2;
  const x1 = solveRow<T>(tile, x, 1, sum1, triangle);
  const sum0 = sumOfLanes<T>(sums) + numberAt<T>(tile, 3) * x3 + numberAt<T>(tile, 2) * x2 + numberAt<T>(tile, 1) * x1;
  solveRow<T>(tile, x, 0, sum0, triangle);
}

/** The vectors run from `first` up to `end`, `stride` bytes apart. The factor is read as one ascending stream. */
function solveForward<T extends number>(
  triangle: Triangle,
  entries: usize,
  pivots: i32,
  strips: i32,
  first: usize,
  end: usize,
  stride: usize,
): void {
  const groups = fours(pivots);
  for (let s = 0; s < strips; s++) {
    const strip = stripAddress<T>(entries, pivots, s);
    const depth = min(4 * s, pivots);
    for (let vector = first; vector !== end; vector += stride) {
      subtractStripProduct<T>(vector + bytes<T>(4 * s), strip, depth, vector);
      if (s >= groups) continue;
      if (triangle === Triangle.Ut) solveLowerTile<T>(strip + bytes<T>(16 * s), vector + bytes<T>(4 * s));
      else solveUnitTile<T>(strip + bytes<T>(16 * s), vector + bytes<T>(4 * s));
    }
  }
}

/** The same as one descending stream. Each vector is followed by room for 16 bytes of sums for each pivot row. */
function solveBackward<T extends number>(
  triangle: Triangle,
  entries: usize,
  pivots: i32,
  strips: i32,
  first: usize,
  end: usize,
  stride: usize,
): void {
  const groups = fours(pivots);
  const toSums = bytes<T>(4 * strips);
  for (let vector = first; vector !== end; vector += stride) clear(vector + toSums, 64 * <usize>groups);
  for (let s = strips - 1; s >= 0; s--) {
    const strip = stripAddress<T>(entries, pivots, s);
    const depth = min(4 * s, pivots);
    for (let vector = first; vector !== end; vector += stride) {
      const x = vector + bytes<T>(4 * s);
      if (s < groups) solveUpperTile<T>(strip + bytes<T>(16 * s), x, vector + toSums + 64 * <usize>s, triangle);
      addTransposedStripProduct<T>(vector + toSums, strip, depth, x);
    }
  }
}

// @inline
export function solveTriangle<T extends number>(
  triangle: Triangle,
  entries: usize,
  pivots: i32,
  strips: i32,
  first: usize,
  count: i32,
  stride: usize,
): void {
  const end = first + <usize>count * stride;
  if (triangle <= Triangle.Ut) solveForward<T>(triangle, entries, pivots, strips, first, end, stride);
  else if (triangle <= Triangle.Lt) solveBackward<T>(triangle, entries, pivots, strips, first, end, stride);
  else for (let k = 0; k < pivots; k++) setNumber<T>(first, k, load<T>(entryAddress<T>(entries, pivots, k, k)));
}

/** The kernel of a further memory. */
export function solveInFurtherMemory(
  single: bool,
  triangle: Triangle,
  entries: usize,
  pivots: i32,
  strips: i32,
  first: usize,
  count: i32,
  stride: usize,
): void {
  if (single) solveTriangle<f32>(triangle, entries, pivots, strips, first, count, stride);
  else solveTriangle<f64>(triangle, entries, pivots, strips, first, count, stride);
}

// The matrix that is being factored, and a first look at it.

import { clear } from "@spal/kernels/assembly/dense/fill";
import { bytes } from "@spal/kernels/assembly/dense/layout";
import { inversePowerOfTwo, magnitudeBits } from "./factor";
import { indexAt, numberAt, setIndex, Tree } from "./tree";

@unmanaged
export class Source {
  tree: Tree;
  rowStart: usize;
  column: usize;
  value: usize;
  rowScale: usize;
  columnScale: usize;
  shift: usize;
  /** The rows are cut into this many parts, one for each thread. */
  parts: i32;
  /**
   * For each part, i32[size] by new index: how many entries it has below the diagonal in each column, and later
   * where it delivers the next. 0 if the matrix is symmetric.
   */
  cursors: usize;
  /** Where the entries below the diagonal wait for their fronts, and whether that is apart from the factor. */
  deliveredValues: usize;
  deliveredRows: usize;
  deliveredApart: bool;
  /** Whether an entry has turned out to have no place in its front. */
  misfit: bool;
  /** The bits of F's largest magnitude, and the power of two that brings it near 1. */
  largestBits: i64;
  scale: f64;
  /** A hash of the pattern, and of which entries are zero: those need no place in a front. */
  fingerprint: i64;

  // @inline
  get cursorBytes(): usize {
    return bytes<i32>((this.tree.size + 3) & ~3);
  }

  // @inline
  cursorsOf(part: i32): usize {
    return this.cursors + <usize>part * this.cursorBytes;
  }

  // @inline
  firstRowOf(part: i32): i32 {
    return <i32>((<i64>part * this.tree.size) / this.parts);
  }
}

export function setSource(
  source: Source,
  tree: Tree,
  rowStart: usize,
  column: usize,
  value: usize,
  rowScale: usize,
  columnScale: usize,
  shift: usize,
  parts: i32,
  cursors: usize,
): void {
  source.tree = tree;
  source.rowStart = rowStart;
  source.column = column;
  source.value = value;
  source.rowScale = rowScale;
  source.columnScale = columnScale;
  source.shift = shift;
  source.parts = parts;
  source.cursors = cursors;
  source.misfit = false;
  source.largestBits = 0;
  source.fingerprint = 0;
}

/** A pass over A takes so few rows in each call that the optimised code soon takes over. */
export const ROWS_PER_CALL = 64;

// @inline
function hashed(hash: i64, index: i32): i64 {
  return rotl<i64>((hash + index) * 0x2545f491, 29);
}

/** Counts the entries below the diagonal, unless `counts` is 0, and returns the bits of the largest magnitude. */
export function surveyRows(source: Source, counts: usize, first: i32, last: i32): i64 {
  const position = source.tree.position;
  const columns = source.column;
  const values = source.value;
  const columnScale = source.columnScale;
  let largest: i64 = 0;
  let hash: i64 = first;
  for (let row = first; row < last; row++) {
    const rowScale = numberAt<f64>(source.rowScale, row);
    const place = indexAt(position, row);
    const end = indexAt(source.rowStart, row + 1);
    // Zero times a scale that is not finite is NaN, which shows it even in an empty row.
    const shift = numberAt<f64>(source.shift, row) + 0 * rowScale + 0 * numberAt<f64>(columnScale, row);
    largest = max(largest, magnitudeBits(shift));
    hash = hashed(hash, end);
    for (let k = indexAt(source.rowStart, row); k < end; k++) {
      const column = indexAt(columns, k);
      const value = numberAt<f64>(values, k);
      const nonzero = <i32>(value !== 0);
      largest = max(largest, magnitudeBits(rowScale * value * numberAt<f64>(columnScale, column)));
      hash = hashed(hash, column ^ -nonzero);
      if (!counts) continue;
      const index = indexAt(position, column);
      setIndex(counts, index, indexAt(counts, index) + (<i32>(index < place) & nonzero));
    }
  }
  atomic.add<i64>(changetype<usize>(source), hash, offsetof<Source>("fingerprint"));
  return largest;
}

/** A block kernel over the parts. */
export function surveyParts(firstPart: i32, lastPart: i32, source: Source): void {
  let largest: i64 = 0;
  for (let part = firstPart; part < lastPart; part++) {
    const counts = source.cursors ? source.cursorsOf(part) : 0;
    if (counts) clear(counts, source.cursorBytes);
    for (let row = source.firstRowOf(part), end = source.firstRowOf(part + 1); row < end; row += ROWS_PER_CALL) {
      largest = max(largest, surveyRows(source, counts, row, min(row + ROWS_PER_CALL, end)));
    }
  }
  const shared = changetype<usize>(source) + offsetof<Source>("largestBits");
  for (let seen = atomic.load<i64>(shared); seen < largest; ) seen = atomic.cmpxchg<i64>(shared, seen, largest);
}

/** Follows `surveyParts`. Returns the largest magnitude once scaled, which is not finite if some input is not. */
export function chooseScale(source: Source): f64 {
  const largest = reinterpret<f64>(source.largestBits);
  source.scale = inversePowerOfTwo(largest);
  return largest * source.scale;
}

export function fingerprintOf(source: Source): i64 {
  return source.fingerprint;
}

export function hasMisfit(source: Source): bool {
  return source.misfit;
}

// The matrix that is being factored. A front reads its pivot rows straight from A. It cannot find its pivot columns
// there, so the entries that lie below the diagonal in the new order are first copied, column by column.
import { inversePowerOfTwo, magnitudeBits } from "./factor";
import { indexAt, numberAt, setIndex, setNumber, Tree } from "./tree";

@unmanaged
export class Source {
  size: i32;
  position: usize;
  rowStart: usize;
  column: usize;
  value: usize;
  rowScale: usize;
  columnScale: usize;
  shift: usize;
  /** The rows are cut into this many parts, one for each thread that copies. */
  parts: i32;
  /**
   * i32[parts][size]: how many entries each part has in each column; then where it copies the next. So once all
   * are copied, the last part's numbers are the ends of the columns. 0 if the matrix is symmetric.
   */
  cursors: usize;
  /** The copied entries: their rows in the new order, and their scaled values in the factor's precision. */
  lowerRow: usize;
  lowerValue: usize;
  /** The bits of F's largest magnitude, and the power of two that brings it near 1. */
  largestBits: i64;
  scale: f64;
  /** An old index whose row or column has an entry with no place in its front, or −1. */
  misfit: i32;

  // @inline
  cursorsOf(part: i32): usize {
    return this.cursors + 4 * <usize>part * <usize>this.size;
  }

  // @inline
  firstRowOf(part: i32): i32 {
    return <i32>((<i64>part * this.size) / this.parts);
  }

  /** Where the copied entries of a column, in the old order, end. */
  // @inline
  lowerEnd(column: i32): i32 {
    return column < 0 ? 0 : indexAt(this.cursorsOf(this.parts - 1), column);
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
  source.size = tree.size;
  source.position = tree.position;
  source.rowStart = rowStart;
  source.column = column;
  source.value = value;
  source.rowScale = rowScale;
  source.columnScale = columnScale;
  source.shift = shift;
  source.parts = parts;
  source.cursors = cursors;
  source.largestBits = 0;
  source.misfit = -1;
}

/** The rows of one call of `surveyRows` or `copyRows`: so few that the optimised code soon takes over. */
const ROWS_PER_CALL = 64;

/** Counts the entries to copy, unless `counts` is 0, and returns the bits of the largest magnitude. */
export function surveyRows(source: Source, counts: usize, first: i32, last: i32): i64 {
  const position = source.position;
  const columns = source.column;
  const values = source.value;
  const columnScale = source.columnScale;
  let largest: i64 = 0;
  for (let row = first; row < last; row++) {
    const rowScale = numberAt<f64>(source.rowScale, row);
    const place = indexAt(position, row);
    // Zero times a scale that is not finite is NaN, which shows it even in an empty row.
    const shift = numberAt<f64>(source.shift, row) + 0 * rowScale + 0 * numberAt<f64>(columnScale, row);
    largest = max(largest, magnitudeBits(shift));
    for (let k = indexAt(source.rowStart, row), end = indexAt(source.rowStart, row + 1); k < end; k++) {
      const column = indexAt(columns, k);
      largest = max(largest, magnitudeBits(rowScale * numberAt<f64>(values, k) * numberAt<f64>(columnScale, column)));
      if (counts) setIndex(counts, column, indexAt(counts, column) + <i32>(indexAt(position, column) < place));
    }
  }
  return largest;
}

export function surveyParts(firstPart: i32, lastPart: i32, source: Source): void {
  let largest: i64 = 0;
  for (let part = firstPart; part < lastPart; part++) {
    const counts = source.cursors ? source.cursorsOf(part) : 0;
    if (counts) memory.fill(counts, 0, 4 * <usize>source.size);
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

/** Turns the counts into places, and returns how many entries there are to copy. */
export function placeColumns(source: Source): i32 {
  const partBytes = <usize>source.size * 4;
  const end = source.cursorsOf(source.parts);
  let total = 0;
  for (let first = source.cursors, last = first + partBytes; first !== last; first += 4) {
    for (let cursor = first; cursor < end; cursor += partBytes) {
      const count = load<i32>(cursor);
      store<i32>(cursor, total);
      total += count;
    }
  }
  return total;
}

export function setLowerEntries(source: Source, row: usize, value: usize): void {
  source.lowerRow = row;
  source.lowerValue = value;
}

function copyRows<T>(source: Source, cursors: usize, first: i32, last: i32): void {
  const position = source.position;
  const columns = source.column;
  for (let row = first; row < last; row++) {
    const rowScale = numberAt<f64>(source.rowScale, row);
    const place = indexAt(position, row);
    for (let k = indexAt(source.rowStart, row), end = indexAt(source.rowStart, row + 1); k < end; k++) {
      const column = indexAt(columns, k);
      if (indexAt(position, column) >= place) continue;
      const to = indexAt(cursors, column);
      setIndex(cursors, column, to + 1);
      setIndex(source.lowerRow, to, place);
      const value = rowScale * numberAt<f64>(source.value, k) * numberAt<f64>(source.columnScale, column);
      setNumber<T>(source.lowerValue, to, <T>(value * source.scale));
    }
  }
}

export function copyParts(firstPart: i32, lastPart: i32, source: Source, single: bool): void {
  for (let part = firstPart; part < lastPart; part++) {
    for (let row = source.firstRowOf(part), end = source.firstRowOf(part + 1); row < end; row += ROWS_PER_CALL) {
      if (single) copyRows<f32>(source, source.cursorsOf(part), row, min(row + ROWS_PER_CALL, end));
      else copyRows<f64>(source, source.cursorsOf(part), row, min(row + ROWS_PER_CALL, end));
    }
  }
}

// The two layouts of the dense kernels. Both hold a lower trapezoid, and both work in fours: a strip is four rows,
// a group is four columns, and a strip crosses a group in a tile. Rows added to fill a strip are zero.
//
// By strips, for the operands of products. A strip holds its columns one after another, four numbers each. The
// strips of the leading triangle end with their diagonal tile, and those below have all `width` columns.
//
// By columns, for sums. Each column is contiguous, and runs from its group's diagonal tile down to row `order` − 1.

/** The number of strips, or of groups, that hold `count` rows or columns. */
// @inline
export function fours(count: i32): i32 {
  return (count + 3) >> 2;
}

/** The size of `count` numbers. */
// @inline
export function bytes<T>(count: i32): usize {
  return <usize>count * sizeof<T>();
}

/** How many numbers come before a strip. */
// @inline
export function entriesBeforeStrip(width: i32, strip: i32): i64 {
  const triangle = <i64>min(strip, fours(width));
  return 8 * triangle * (triangle + 1) + 4 * (<i64>strip - triangle) * <i64>width;
}

// @inline
export function stripAddress<T>(matrix: usize, width: i32, strip: i32): usize {
  return matrix + <usize>entriesBeforeStrip(width, strip) * sizeof<T>();
}

// @inline
export function stripBytes<T>(width: i32, strip: i32): usize {
  return bytes<T>(4 * strip < width ? 16 * (strip + 1) : 4 * width);
}

/** How much larger each strip is than the one before, within the triangle or below it, wherever `strip` is. */
// @inline
export function stripGrowth<T>(width: i32, strip: i32): usize {
  return bytes<T>(4 * strip < width ? 16 : 0);
}

/** The address of one entry of a matrix stored by strips. */
// @inline
export function entryAddress<T>(matrix: usize, width: i32, row: i32, column: i32): usize {
  return stripAddress<T>(matrix, width, row >> 2) + bytes<T>(4 * column + (row & 3));
}

/** How many numbers come before a group. `order` is a multiple of four. */
// @inline
export function entriesBeforeGroup(order: i32, group: i32): i64 {
  return 4 * <i64>group * <i64>(order - 2 * (group - 1));
}

/** Where row 0 of a column would be, so that row i is `bytes(i)` further on. */
// @inline
export function columnAddress<T>(matrix: usize, order: i32, column: i32): usize {
  const top = column & ~3;
  const before = <usize>entriesBeforeGroup(order, column >> 2) + <usize>((column & 3) * (order - top) - top);
  return matrix + before * sizeof<T>();
}

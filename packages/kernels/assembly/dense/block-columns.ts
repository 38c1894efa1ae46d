// A lower trapezoid in blocks of 2^shift columns. Each block is a column-major rectangle, from the block's first
// diagonal entry down to row `order` − 1, so the BLAS can work on it. With blocks of four this is the layout
// "by columns" of layout.ts.

export const PACKED = 2;

// @inline
export function blockStart(column: i32, shift: i32): i32 {
  return (column >> shift) << shift;
}

/** The numbers from one column of a block to the next. Wider blocks start every column on a cache line. */
// @inline
export function leadingDimension(order: i32, column: i32, shift: i32): i32 {
  return (shift === PACKED ? order : (order + 15) & ~15) - blockStart(column, shift);
}

// @inline
export function entriesBeforeColumn(order: i32, column: i32, shift: i32): i64 {
  const top = <i64>blockStart(column, shift);
  return <i64>column * leadingDimension(order, column, shift) + ((top * (top + <i64>(1 << shift))) >> 1);
}

/** Where row 0 of a column would be, so that row i is `bytes(i)` further on. */
// @inline
export function blockColumnAddress<T>(matrix: usize, order: i32, column: i32, shift: i32): usize {
  return matrix + (<usize>entriesBeforeColumn(order, column, shift) - <usize>blockStart(column, shift)) * sizeof<T>();
}

/** `blockColumnAddress` for four columns at once. */
// @inline
export function blockColumnAddresses<T>(matrix: usize, order: i32, columns: v128, shift: i32): v128 {
  const top = v128.and(columns, i32x4.splat(-1 << shift));
  const whole = i32x4.mul(columns, i32x4.sub(i32x4.splat(leadingDimension(order, 0, shift)), top));
  const above = i32x4.mul(i32x4.shr_u(top, 1), i32x4.add(top, i32x4.splat((1 << shift) - 2)));
  return i32x4.add(i32x4.splat(<i32>matrix), i32x4.shl(i32x4.add(whole, above), alignof<T>()));
}

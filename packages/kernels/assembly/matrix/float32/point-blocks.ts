// A matrix whose entries are 3×3 blocks, which act on the first three lanes of a node. Its table is that of rows.ts.
// An entry is an i32 column and nine f32 values, by columns.
import { columnAt, ENTRY, endOf, get, put, setEnd, setEntry, startOf } from "./rows";

export const BLOCK_ENTRY: usize = 40;

/** The address of the value in row r and column c. */
// @inline
export function elementOf(entry: usize, r: i32, c: i32): usize {
  return entry + ((4 + 4 * r + 12 * c) as usize);
}

// @inline
export function firstThree(lanes: v128): v128 {
  return f32x4.replace_lane(lanes, 3, 0);
}

/** The last column is loaded from one value earlier, since the bits after it would be a slow subnormal number. */
// @inline
function shifted(lanes: v128): v128 {
  return f32x4.shuffle(lanes, f32x4.splat(0), 1, 2, 3, 4);
}

/** Column c of a block, with a zero in the last lane. */
// @inline
export function blockColumn(entry: usize, c: i32): v128 {
  return c === 2 ? shifted(v128.load(entry, 24)) : firstThree(v128.load(elementOf(entry, 0, c)));
}

// @inline
export function setBlock(entry: usize, column: i32, c0: v128, c1: v128, c2: v128): void {
  store<i32>(entry, column);
  v128.store(entry, c0, 4);
  v128.store(entry, c1, 16);
  v128.store64_lane(entry, c2, 0, 28);
  v128.store32_lane(entry, c2, 2, 36);
}

/** The combination of three columns with the three f32 at `weights`. */
// @inline
export function combine(c0: v128, c1: v128, c2: v128, weights: usize): v128 {
  const two = f32x4.add(f32x4.mul(c0, v128.load32_splat(weights)), f32x4.mul(c1, v128.load32_splat(weights, 4)));
  return f32x4.add(two, f32x4.mul(c2, v128.load32_splat(weights, 8)));
}

// @inline
export function blockRowTimes(table: usize, row: i32, x: usize): v128 {
  let two = f32x4.splat(0);
  let last = f32x4.splat(0);
  for (let entry = startOf(table, row), end = endOf(table, row); entry < end; entry += BLOCK_ENTRY) {
    const node = x + ((columnAt(entry) as usize) << 4);
    const first = f32x4.mul(v128.load(entry, 4), v128.load32_splat(node));
    two = f32x4.add(two, f32x4.add(first, f32x4.mul(v128.load(entry, 16), v128.load32_splat(node, 4))));
    last = f32x4.add(last, f32x4.mul(v128.load(entry, 24), v128.load32_splat(node, 8)));
  }
  return f32x4.add(firstThree(two), shifted(last));
}

/** out = base + sign·Ax. A base at address 0 is zero. */
export function multiplyBlocks(first: i32, last: i32, A: usize, x: usize, base: usize, sign: f32, out: usize): void {
  for (let i = first; i < last; i++) {
    const product = f32x4.mul(f32x4.splat(sign), blockRowTimes(A, i, x));
    put<v128>(out, i, base === 0 ? product : f32x4.add(get<v128>(base, i), product));
  }
}

/** Appends the transposes of the blocks of these rows to the rows of the transpose. */
export function scatterBlocks(first: i32, last: i32, A: usize, transpose: usize): void {
  for (let i = first; i < last; i++) {
    for (let entry = startOf(A, i), end = endOf(A, i); entry < end; entry += BLOCK_ENTRY) {
      const next = endOf(transpose, columnAt(entry));
      store<i32>(next, i);
      for (let c = 0; c < 3; c++) {
        for (let r = 0; r < 3; r++) store<f32>(elementOf(next, c, r), load<f32>(elementOf(entry, r, c)));
      }
      setEnd(transpose, columnAt(entry), next + BLOCK_ENTRY);
    }
  }
}

/** lengths[i] = the blocks in row i. */
export function countBlocks(first: i32, last: i32, A: usize, lengths: usize): void {
  for (let i = first; i < last; i++) put<i32>(lengths, i, ((endOf(A, i) - startOf(A, i)) / BLOCK_ENTRY) as i32);
}

/** Fills the empty rows of a scalar matrix with `factor` times the trace of each block. */
export function takeTraces(first: i32, last: i32, A: usize, factor: f32, traces: usize): void {
  for (let i = first; i < last; i++) {
    let next = startOf(traces, i);
    for (let entry = startOf(A, i), end = endOf(A, i); entry < end; entry += BLOCK_ENTRY, next += ENTRY) {
      setEntry(next, columnAt(entry), factor * (load<f32>(entry, 4) + load<f32>(entry, 20) + load<f32>(entry, 36)));
    }
    setEnd(traces, i, next);
  }
}

import { addLanes, addProduct, offsetOf } from "../blocks";
import { dotRange } from "./dot";

/** The byte offset of the group of 8 entries that holds entry `index`. */
// @inline
function groupOf(index: i32): usize {
  return ((index & ~7) as usize) << 3;
}

/** out = w∘x, entry by entry. */
export function multiply(
  first: i32,
  last: i32,
  size: i32,
  _sums: usize,
  _stride: usize,
  out: usize,
  w: usize,
  x: usize,
): void {
  for (let i = offsetOf(first, size), end = offsetOf(last, size); i < end; i += 16) {
    v128.store(out + i, f64x2.mul(v128.load(w + i), v128.load(x + i)));
  }
}

/** out += w∘x, for a w that is zero before entry `from`. */
export function addDiagonal(
  first: i32,
  last: i32,
  size: i32,
  _sums: usize,
  _stride: usize,
  out: usize,
  w: usize,
  from: i32,
  x: usize,
): void {
  for (let i = max(offsetOf(first, size), groupOf(from)), end = offsetOf(last, size); i < end; i += 16) {
    v128.store(out + i, addProduct(v128.load(out + i), v128.load(w + i), v128.load(x + i)));
  }
}

/** Sums: ‖s‖², ‖s + w∘x‖², for a w that is zero before entry `from`. */
export function shiftedSquares(
  first: i32,
  last: i32,
  size: i32,
  sums: usize,
  stride: usize,
  s: usize,
  w: usize,
  from: i32,
  x: usize,
): void {
  for (let block = first; block < last; block++) {
    const start = offsetOf(block, size);
    const end = offsetOf(block + 1, size);
    const middle = min(max(start, groupOf(from)), end);
    const common = dotRange(start, middle, s, s);
    let plain = f64x2.splat(0);
    let shifted = plain;
    for (let i = middle; i < end; i += 16) {
      const si = v128.load(s + i);
      const ti = addProduct(si, v128.load(w + i), v128.load(x + i));
      plain = addProduct(plain, si, si);
      shifted = addProduct(shifted, ti, ti);
    }
    store<f64>(sums + (block as usize) * stride, common + addLanes(plain));
    store<f64>(sums + (block as usize) * stride, common + addLanes(shifted), 8);
  }
}

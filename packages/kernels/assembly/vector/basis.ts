// Kernels on a list of vectors v₀, v₁, …. Each 16-byte entry of `table` holds a vector's address, and at byte 8
// its coefficient. They take four vectors at a time, so that w is read once for every four.
// A last group that is short is filled up with a vector that it reads anyway.
import { addLanes, addProduct, offsetOf } from "../blocks";
import { add, addTwo } from "./add";
import { dotRange } from "./dot";

// @inline
function addTwoProducts(sum: v128, v: usize, w0: v128, w1: v128): v128 {
  return f64x2.add(sum, addProduct(f64x2.mul(v128.load(v), w0), v128.load(v, 16), w1));
}

/** Sums: v₀ᵀw, v₁ᵀw, …. */
export function project(
  first: i32,
  last: i32,
  size: i32,
  sums: usize,
  stride: usize,
  table: usize,
  count: i32,
  w: usize,
): void {
  for (let block = first; block < last; block++) {
    const start = offsetOf(block, size);
    const end = offsetOf(block + 1, size);
    let out = sums + (block as usize) * stride;
    let entry = table;
    let left = count;
    for (; left > 1; left -= 4, entry += 64, out += 32) {
      const v0 = load<usize>(entry);
      const v1 = load<usize>(entry, 16);
      const v2 = left > 2 ? load<usize>(entry, 32) : v1;
      const v3 = left > 3 ? load<usize>(entry, 48) : v1;
      let a = f64x2.splat(0);
      let b = a;
      let c = a;
      let d = a;
      for (let i = start; i < end; i += 32) {
        const w0 = v128.load(w + i);
        const w1 = v128.load(w + i, 16);
        a = addTwoProducts(a, v0 + i, w0, w1);
        b = addTwoProducts(b, v1 + i, w0, w1);
        c = addTwoProducts(c, v2 + i, w0, w1);
        d = addTwoProducts(d, v3 + i, w0, w1);
      }
      store<f64>(out, addLanes(a));
      store<f64>(out, addLanes(b), 8);
      if (left > 2) store<f64>(out, addLanes(c), 16);
      if (left > 3) store<f64>(out, addLanes(d), 24);
    }
    if (left === 1) store<f64>(out, dotRange(start, end, load<usize>(entry), w));
  }
}

/** w += Σ cⱼvⱼ. It takes the last vectors first, which `project` has left in the cache. */
export function addCombination(
  first: i32,
  last: i32,
  size: i32,
  _sums: usize,
  _stride: usize,
  table: usize,
  count: i32,
  w: usize,
): void {
  for (let block = first; block < last; block++) {
    const start = offsetOf(block, size);
    const end = offsetOf(block + 1, size);
    let left = count;
    for (; left > 2; left -= 4) {
      const entry = table + ((max(left - 4, 0) as usize) << 4);
      const v0 = load<usize>(entry);
      const v1 = load<usize>(entry, 16);
      const v2 = load<usize>(entry, 32);
      const v3 = left > 3 ? load<usize>(entry, 48) : v2;
      const c0 = v128.load64_splat(entry, 8);
      const c1 = v128.load64_splat(entry, 24);
      const c2 = v128.load64_splat(entry, 40);
      const c3 = f64x2.splat(left > 3 ? load<f64>(entry, 56) : 0);
      for (let i = start; i < end; i += 32) {
        let low = addProduct(v128.load(w + i), c0, v128.load(v0 + i));
        let high = addProduct(v128.load(w + i, 16), c0, v128.load(v0 + i, 16));
        low = addProduct(low, c1, v128.load(v1 + i));
        high = addProduct(high, c1, v128.load(v1 + i, 16));
        low = addProduct(low, c2, v128.load(v2 + i));
        high = addProduct(high, c2, v128.load(v2 + i, 16));
        v128.store(w + i, addProduct(low, c3, v128.load(v3 + i)));
        v128.store(w + i, addProduct(high, c3, v128.load(v3 + i, 16)), 16);
      }
    }
    if (left <= 0) continue;
    const v0 = load<usize>(table);
    const c0 = load<f64>(table, 8);
    if (left === 1) add(block, block + 1, size, 0, 0, w, w, c0, v0);
    else addTwo(block, block + 1, size, 0, 0, w, w, c0, v0, load<f64>(table, 24), load<usize>(table, 16));
  }
}

// The one matrix product that the others are made of: R = S − A·Bᵀ, where A is a run of strips and B is one strip,
// so that R and S have four columns. An entry does not depend on which other rows are computed with it.
import { bytes } from "./layout";

/** The arguments of `multiplyGroup`. Each thread has its own. */
@unmanaged
export class GroupProduct {
  /** The first row of R and of S, and the bytes from one column to the next. If `start` is 0, S is zero. */
  result: usize;
  resultStride: usize;
  start: usize;
  startStride: usize;
  /** A's first strip, the bytes from there to the second, and how many more from each strip to the next. */
  A: usize;
  step: usize;
  growth: usize;
  strips: i32;
}

// @inline
function storeRows<T>(
  product: GroupProduct,
  row: usize,
  column0: v128,
  column1: v128,
  column2: v128,
  column3: v128,
): void {
  if (product.start) {
    const start = product.start + row;
    const stride = product.startStride;
    column0 = v128.add<T>(column0, v128.load(start));
    column1 = v128.add<T>(column1, v128.load(start + stride));
    column2 = v128.add<T>(column2, v128.load(start + 2 * stride));
    column3 = v128.add<T>(column3, v128.load(start + 3 * stride));
  }
  const result = product.result + row;
  const stride = product.resultStride;
  v128.store(result, column0);
  v128.store(result + stride, column1);
  v128.store(result + 2 * stride, column2);
  v128.store(result + 3 * stride, column3);
}

/**
 * Computes R from the first `depth` columns of A and B. There is at least one column, and one strip.
 *
 * The inner loop takes two vectors of rows: eight of f32, or four of f64. Its eight sums, two vectors of A, four
 * of B and a product just fit the registers of x86-64. Unrolled, it spills some of them.
 */
export function multiplyGroup<T>(product: GroupProduct, B: usize, depth: i32): void {
  const end = B + bytes<T>(4 * depth);
  const growth = product.growth;
  const rows = bytes<T>(4 * product.strips);
  let strip = product.A;
  let step = product.step;
  let row: usize = 0;
  do {
    // In f32 a last strip with no partner is paired with itself.
    const paired = sizeof<T>() === 8 || row + 16 < rows;
    let top = strip;
    let bottom = sizeof<T>() === 8 ? strip + 16 : paired ? strip + step : strip;
    let column = B;
    let top0 = i32x4.splat(0);
    let top1 = top0;
    let top2 = top0;
    let top3 = top0;
    let bottom0 = top0;
    let bottom1 = top0;
    let bottom2 = top0;
    let bottom3 = top0;
    do {
      const upper = v128.load(top);
      const lower = v128.load(bottom);
      let factor = v128.load_splat<T>(column);
      top0 = v128.sub<T>(top0, v128.mul<T>(upper, factor));
      bottom0 = v128.sub<T>(bottom0, v128.mul<T>(lower, factor));
      factor = v128.load_splat<T>(column, sizeof<T>());
      top1 = v128.sub<T>(top1, v128.mul<T>(upper, factor));
      bottom1 = v128.sub<T>(bottom1, v128.mul<T>(lower, factor));
      factor = v128.load_splat<T>(column, 2 * sizeof<T>());
      top2 = v128.sub<T>(top2, v128.mul<T>(upper, factor));
      bottom2 = v128.sub<T>(bottom2, v128.mul<T>(lower, factor));
      factor = v128.load_splat<T>(column, 3 * sizeof<T>());
      top3 = v128.sub<T>(top3, v128.mul<T>(upper, factor));
      bottom3 = v128.sub<T>(bottom3, v128.mul<T>(lower, factor));
      top += bytes<T>(4);
      bottom += bytes<T>(4);
      column += bytes<T>(4);
    } while (column !== end);
    storeRows<T>(product, row, top0, top1, top2, top3);
    if (paired) storeRows<T>(product, row + 16, bottom0, bottom1, bottom2, bottom3);
    row += 32;
    strip += sizeof<T>() === 8 ? step : 2 * step + growth;
    step += sizeof<T>() === 8 ? growth : 2 * growth;
  } while (row < rows);
}

// C ← C − A·Bᵀ, or C ← −A·Bᵀ, on column-major matrices: the BLAS's xGEMM, in WebAssembly.
import { GroupProduct, multiplyGroup } from "./group-product";
import { bytes } from "./layout";

/** The arguments of a product. C is `rows` × `columns`, and both are multiples of four. Each thread has its own. */
@unmanaged
export class ColumnProduct {
  rows: i32;
  columns: i32;
  depth: i32;
  A: usize;
  B: usize;
  /** The bytes from one column of A, or of B, to the next. */
  stride: usize;
  C: usize;
  resultStride: usize;
  /** Whether C is added to, or overwritten. */
  accumulate: bool;
}

/** The rows of A that are packed at a time. They stay in the second-level cache while B goes by. */
const PACKED_ROWS = 128;

/** The numbers that `multiplyPacked` needs for its copies, if neither `columns` nor `depth` exceeds `width`. */
export function packingEntries(width: i32): i32 {
  return (width + PACKED_ROWS) * width;
}

/** Copies a column-major matrix into strips, which lie `step` bytes apart. */
export function packStrips<T>(to: usize, step: usize, from: usize, stride: usize, rows: i32, columns: i32): void {
  const length = bytes<T>(4 * columns);
  for (const end = from + bytes<T>(rows); from !== end; from += bytes<T>(4), to += step) {
    for (let at = to, last = to + length, source = from; at !== last; at += bytes<T>(4), source += stride) {
      v128.store(at, v128.load(source));
      if (sizeof<T>() === 8) v128.store(at, v128.load(source, 16), 16);
    }
  }
}

/** The product at full speed, by way of copies of A and B in `buffer`. */
export function multiplyPacked<T>(work: ColumnProduct, product: GroupProduct, buffer: usize): void {
  const depth = work.depth;
  const stripBytes = bytes<T>(4 * depth);
  packStrips<T>(buffer, stripBytes, work.B, work.stride, work.columns, depth);
  product.A = buffer + bytes<T>(work.columns * depth);
  product.step = stripBytes;
  product.growth = 0;
  product.resultStride = work.resultStride;
  product.startStride = work.resultStride;
  for (let first = 0; first < work.rows; first += PACKED_ROWS) {
    const rows = min(PACKED_ROWS, work.rows - first);
    packStrips<T>(product.A, stripBytes, work.A + bytes<T>(first), work.stride, rows, depth);
    product.strips = rows >> 2;
    for (let column = 0; column < work.columns; column += 4) {
      product.result = work.C + bytes<T>(first) + <usize>column * work.resultStride;
      product.start = work.accumulate ? product.result : 0;
      multiplyGroup<T>(product, buffer + bytes<T>(column * depth), depth);
    }
  }
}

/** The product with no copies and no start-up, for matrices that are small enough to lie in the first-level cache. */
export function multiplyInPlace<T>(work: ColumnProduct): void {
  const stride = work.stride;
  const resultStride = work.resultStride;
  const length = <usize>work.depth * stride;
  const kept = i32x4.splat(work.accumulate ? -1 : 0);
  for (let column = 0; column < work.columns; column += 4) {
    const B = work.B + bytes<T>(column);
    let C = work.C + <usize>column * resultStride;
    for (let A = work.A, end = A + bytes<T>(work.rows); A !== end; A += 16, C += 16) {
      let sum0 = v128.and(kept, v128.load(C));
      let sum1 = v128.and(kept, v128.load(C + resultStride));
      let sum2 = v128.and(kept, v128.load(C + 2 * resultStride));
      let sum3 = v128.and(kept, v128.load(C + 3 * resultStride));
      for (let at: usize = 0; at !== length; at += stride) {
        const values = v128.load(A + at);
        const factors = B + at;
        sum0 = v128.sub<T>(sum0, v128.mul<T>(values, v128.load_splat<T>(factors)));
        sum1 = v128.sub<T>(sum1, v128.mul<T>(values, v128.load_splat<T>(factors, sizeof<T>())));
        sum2 = v128.sub<T>(sum2, v128.mul<T>(values, v128.load_splat<T>(factors, 2 * sizeof<T>())));
        sum3 = v128.sub<T>(sum3, v128.mul<T>(values, v128.load_splat<T>(factors, 3 * sizeof<T>())));
      }
      v128.store(C, sum0);
      v128.store(C + resultStride, sum1);
      v128.store(C + 2 * resultStride, sum2);
      v128.store(C + 3 * resultStride, sum3);
    }
  }
}

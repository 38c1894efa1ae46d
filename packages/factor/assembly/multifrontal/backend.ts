// The seam for the dense work: all but a few operations in a thousand of a large front are products C ← C − A·Bᵀ.
// They go to the back end's routine, which src/multifrontal/backend.ts describes, or else to WebAssembly's.
import { callAttached } from "@spal/kernels/assembly/attached";
import { multiplyInPlace, multiplyPacked } from "@spal/kernels/assembly/dense/column-product";
import { Front } from "./front";

/** A product of so few multiply-adds, or with so few for each row, is over before a routine has started. */
const MOST_SMALL_PRODUCT = 2048;
const MOST_FOR_A_ROW = 16;

/** Carries out `own.columnProduct`. The way depends on its sizes alone, and so do the bits of the result. */
export function multiply<T>(own: Front): void {
  const work = own.columnProduct;
  const forRow = work.columns * work.depth;
  if (forRow <= MOST_FOR_A_ROW || <i64>forRow * work.rows <= MOST_SMALL_PRODUCT) multiplyInPlace<T>(work);
  else if (own.routine === 0) multiplyPacked<T>(work, own.product, own.buffer);
  else {
    callAttached(
      own.routine,
      sizeof<T>(),
      work.rows,
      work.columns,
      work.depth,
      <f64>work.A,
      <f64>work.B,
      <f64>(work.stride / sizeof<T>()),
      work.accumulate ? 1 : 0,
      <f64>work.C,
      <f64>(work.resultStride / sizeof<T>()),
    );
  }
}

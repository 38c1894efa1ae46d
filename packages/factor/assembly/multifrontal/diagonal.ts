import { bytes, stripAddress } from "@spal/kernels/assembly/dense/layout";
import { dropNegligible } from "@spal/kernels/assembly/dense/negligible";
import { reduceGroup, substituteReduced } from "@spal/kernels/assembly/dense/substitution";
import { Front } from "./front";
import { indexAt, numberAt, setNumber } from "./tree";

function perturbed(front: Front, column: i32, pivot: f64): f64 {
  front.perturbedPivots++;
  const shift = numberAt<f64>(front.source.shift, indexAt(front.factor.tree.order, front.node.firstPivot + column));
  return (pivot === 0 ? shift : pivot) < 0 ? -front.leastPivot : front.leastPivot;
}

/** Counts a pivot, perturbs it if it is too small, and returns its inverse. A row that fills a strip has pivot 1. */
// @inline
export function invertPivot<T extends number>(front: Front, column: i32, pivot: T): T {
  if (column >= front.pivots) return <T>1;
  if (!(<f64>abs<T>(pivot) >= front.leastPivot)) pivot = <T>perturbed(front, column, <f64>pivot);
  front.negativePivots += <i32>(pivot < 0);
  return <T>1 / pivot;
}

/** Entry (row, column) of a tile, less the products of the earlier columns of X and Y, which lie `step` apart. */
// @inline
function reduced<T extends number>(
  tile: usize,
  stride: usize,
  X: usize,
  Y: usize,
  step: usize,
  row: i32,
  column: i32,
): T {
  let value = numberAt<T>(tile + <usize>column * stride, row);
  if (column > 0) value -= numberAt<T>(X, row) * numberAt<T>(Y, column);
  if (column > 1) value -= numberAt<T>(X + step, row) * numberAt<T>(Y + step, column);
  if (column > 2) value -= numberAt<T>(X + 2 * step, row) * numberAt<T>(Y + 2 * step, column);
  return value;
}

/**
 * Factors the diagonal tile of the four columns from `first` on, with no pivoting. It is read from `lower` and `upper`,
 * whose columns lie `stride` apart, and written to `L` and `U`, whose columns lie `step` apart. These may be the same.
 */
// @inline
export function eliminateTile<T extends number>(
  front: Front,
  first: i32,
  lower: usize,
  upper: usize,
  stride: usize,
  L: usize,
  U: usize,
  step: usize,
): void {
  const symmetric = front.factor.symmetric;
  for (let column = 0; column < 4; column++) {
    const at = <usize>column * step;
    const inverse = invertPivot<T>(front, first + column, reduced<T>(lower, stride, L, U, step, column, column));
    setNumber<T>(L + at, column, inverse);
    setNumber<T>(U + at, column, inverse);
    for (let row = column + 1; row < 4; row++) {
      const below = dropNegligible<T>(reduced<T>(lower, stride, L, U, step, row, column));
      const beside = symmetric ? below : dropNegligible<T>(reduced<T>(upper, stride, U, L, step, row, column));
      setNumber<T>(L + at, row, below * inverse);
      setNumber<T>(U + at, row, beside);
    }
  }
}

/**
 * Eliminates one group of pivots, with no pivoting, in its own strip and those below it up to `last` − 1.
 * Their earlier groups are done.
 */
export function eliminateGroup<T extends number>(front: Front, group: i32, last: i32): void {
  const product = front.product;
  const symmetric = front.factor.symmetric;
  reduceGroup<T>(product, front.lower, group, group, last, front.spare);
  const lower = product.result;
  const stride = product.resultStride;
  if (!symmetric) reduceGroup<T>(product, front.upper, group, group, last, front.spare + bytes<T>(16 * (last - group)));
  const upper = product.result;
  const L = stripAddress<T>(front.lower.X, front.pivots, group) + bytes<T>(16 * group);
  const U = stripAddress<T>(front.upper.X, front.pivots, group) + bytes<T>(16 * group);
  eliminateTile<T>(front, 4 * group, lower, upper, stride, L, U, bytes<T>(4));
  if (group + 1 === last) return;
  substituteReduced<T>(front.lower, group, group + 1, last, lower + bytes<T>(4), stride);
  if (!symmetric) substituteReduced<T>(front.upper, group, group + 1, last, upper + bytes<T>(4), stride);
}

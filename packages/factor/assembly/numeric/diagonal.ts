import { bytes, columnAddress, stripAddress } from "@spal/kernels/assembly/dense/layout";
import { dropNegligible } from "@spal/kernels/assembly/dense/negligible";
import { negatedTileProduct } from "@spal/kernels/assembly/dense/tile-product";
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

/** Factors the diagonal tile of a group, with no pivoting. The earlier groups of its strip are done. */
export function factorDiagonalTile<T extends number>(front: Front, group: i32): void {
  const depth = 4 * group;
  const products = front.tile;
  const lowerStrip = stripAddress<T>(front.lower.X, front.pivots, group);
  const upperStrip = stripAddress<T>(front.upper.X, front.pivots, group);
  const bottom = sizeof<T>() === 8 ? lowerStrip + 16 : lowerStrip;
  negatedTileProduct<T>(depth, lowerStrip, bottom, upperStrip, products, products + 16, 32);
  const L = lowerStrip + bytes<T>(4 * depth);
  const U = upperStrip + bytes<T>(4 * depth);
  const symmetric = front.factor.symmetric;
  for (let column = 0; column < 4; column++) {
    const F = columnAddress<T>(front.lower.F, front.order, depth + column) + bytes<T>(depth);
    let pivot = numberAt<T>(F, column) + numberAt<T>(products + 32 * column, column);
    for (let k = column; k < 4 * column; k += 4) pivot -= numberAt<T>(L, k) * numberAt<T>(U, k);
    const inverse = invertPivot<T>(front, depth + column, pivot);
    setNumber<T>(L, 5 * column, inverse);
    setNumber<T>(U, 5 * column, inverse);
    for (let row = column + 1; row < 4; row++) {
      let below = numberAt<T>(F, row) + numberAt<T>(products + 32 * column, row);
      for (let k = 0; k < 4 * column; k += 4) below -= numberAt<T>(L, k + row) * numberAt<T>(U, k + column);
      let beside = below;
      if (!symmetric) {
        beside = numberAt<T>(F + front.panelBytes, row) + numberAt<T>(products + 32 * row, column);
        for (let k = 0; k < 4 * column; k += 4) beside -= numberAt<T>(U, k + row) * numberAt<T>(L, k + column);
      }
      setNumber<T>(L, 4 * column + row, dropNegligible<T>(below) * inverse);
      setNumber<T>(U, 4 * column + row, dropNegligible<T>(beside));
    }
  }
}

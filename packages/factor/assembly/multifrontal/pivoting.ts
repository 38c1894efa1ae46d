// Threshold pivoting among the fully summed rows of a front. Columns are first eliminated by blocks with no search.
// If a multiplier then proves too large, the block is done again here, one column at a time.
import { bytes, stripAddress } from "@spal/kernels/assembly/dense/layout";
import { dropBelow, dropNegligible, negligible } from "@spal/kernels/assembly/dense/negligible";
import { subtractStripProduct } from "@spal/kernels/assembly/dense/strip-vector";
import { invertPivot } from "./diagonal";
import { exchangeRows, panelEntry } from "./exchange";
import { Front, factorEntry, frontColumn } from "./front";
import { numberAt, setNumber } from "./tree";

/** Whether every multiplier of groups `first` to `last` − 1, in the pivot rows, is at most 1 / threshold. */
export function passesThreshold<T extends number>(front: Front, first: i32, last: i32): bool {
  const most = <T>(1 / front.threshold);
  const bound = v128.splat<T>(most);
  let passes = i32x4.splat(-1);
  for (let s = first; s < front.split >> 2; s++) {
    const strip = stripAddress<T>(front.lower.X, front.pivots, s);
    const end = strip + bytes<T>(16 * min(s, last));
    for (let at = strip + bytes<T>(16 * first); at !== end; at += 16) {
      passes = v128.and(passes, v128.le<T>(v128.abs<T>(v128.load(at)), bound));
    }
    if (s >= last) continue;
    for (let column = 0; column < 3; column++) {
      for (let row = column + 1; row < 4; row++)
        if (!(abs<T>(numberAt<T>(end, 4 * column + row)) <= most)) return false;
    }
  }
  return i32x4.all_true(passes);
}

/** y ← y − X·x, for `length` bytes of y and the `count` columns of X, which lie `stride` apart. */
function subtractColumns<T>(y: usize, length: usize, X: usize, stride: usize, x: usize, count: i32): void {
  for (; count >= 4; count -= 4, X += 4 * stride, x += bytes<T>(4)) {
    const x0 = v128.load_splat<T>(x);
    const x1 = v128.load_splat<T>(x, sizeof<T>());
    const x2 = v128.load_splat<T>(x, 2 * sizeof<T>());
    const x3 = v128.load_splat<T>(x, 3 * sizeof<T>());
    for (let at: usize = 0, row = X; at !== length; at += 16, row += 16) {
      const first = v128.add<T>(v128.mul<T>(v128.load(row), x0), v128.mul<T>(v128.load(row + stride), x1));
      const second = v128.add<T>(
        v128.mul<T>(v128.load(row + 2 * stride), x2),
        v128.mul<T>(v128.load(row + 3 * stride), x3),
      );
      v128.store(y + at, v128.sub<T>(v128.load(y + at), v128.add<T>(first, second)));
    }
  }
  for (; count > 0; count--, X += stride, x += bytes<T>(1)) {
    const factor = v128.load_splat<T>(x);
    for (let at: usize = 0; at !== length; at += 16) {
      v128.store(y + at, v128.sub<T>(v128.load(y + at), v128.mul<T>(v128.load(X + at), factor)));
    }
  }
}

/**
 * Puts in `front.spare` the pivot rows of one column of the Schur complement after `done` eliminations, from row
 * `done` on; or, if `transposed`, the same of one row.
 */
function computeLine<T>(front: Front, done: i32, line: i32, transposed: bool): void {
  const triangle = <i32>transposed;
  const values = front.spare;
  const factors = values + bytes<T>(front.split);
  for (let k = front.firstPending; k < done; k++) {
    setNumber<T>(factors, k, load<T>(factorEntry<T>(front, 1 - triangle, line, k)));
  }
  // From the diagonal on, the line is a column of one of the panels.
  const beyond = max(done, line + triangle);
  for (let k = done; k < beyond; k++) {
    setNumber<T>(values, k, load<T>(transposed ? panelEntry<T>(front, line, k) : panelEntry<T>(front, k, line)));
  }
  const column = frontColumn<T>(front, triangle, line);
  for (let k = beyond; k < front.split; k++) setNumber<T>(values, k, numberAt<T>(column, k));
  const top = done & ~3;
  if (front.node.blocked) {
    const first = front.firstPending;
    const X = factorEntry<T>(front, triangle, top, first);
    const length = bytes<T>(front.split - top);
    subtractColumns<T>(values + bytes<T>(top), length, X, front.stride, factors + bytes<T>(first), done - first);
    return;
  }
  const X = transposed ? front.upper.X : front.lower.X;
  for (let s = top >> 2; s < front.split >> 2; s++) {
    subtractStripProduct<T>(values + bytes<T>(4 * s), stripAddress<T>(X, front.pivots, s), done, factors);
  }
}

// @inline
function magnitude<T extends number>(front: Front, row: i32): f64 {
  return <f64>abs<T>(numberAt<T>(front.spare, row));
}

/** Of the line's entries from `row` on. NaN is passed over. */
function largestMagnitude<T extends number>(front: Front, row: i32): f64 {
  let largest = 0.0;
  let lanes = i32x4.splat(0);
  for (; row + 4 <= front.pivots; row += 4) {
    const at = front.spare + bytes<T>(row);
    lanes = v128.pmax<T>(lanes, v128.abs<T>(v128.load(at)));
    if (sizeof<T>() === 8) lanes = v128.pmax<T>(lanes, v128.abs<T>(v128.load(at, 16)));
  }
  for (; row < front.pivots; row++) if (magnitude<T>(front, row) > largest) largest = magnitude<T>(front, row);
  lanes = v128.pmax<T>(lanes, i64x2.shuffle(lanes, lanes, 1, 0));
  return max(largest, <f64>max<T>(v128.extract_lane<T>(lanes, 0), v128.extract_lane<T>(lanes, 1)));
}

/** Computes a column. Returns its diagonal row if that passes the threshold, or else the row of its largest entry. */
function searchColumn<T extends number>(front: Front, done: i32, column: i32): i32 {
  computeLine<T>(front, done, column, false);
  const largest = largestMagnitude<T>(front, done);
  if (!(max(magnitude<T>(front, column), front.leastPivot) < front.threshold * largest)) return column;
  let best = done;
  while (magnitude<T>(front, best) !== largest) best++;
  return best;
}

/**
 * Rook pivoting: walks from column to column until a diagonal entry passes, or an entry is the largest of both its
 * row and its column. The 2×2 block around such an entry is rotated to diagonal form, larger eigenvalue first.
 * That is a congruence, so D stays diagonal and keeps the inertia.
 */
function chooseSymmetricPivot<T extends number>(front: Front, pivot: i32, row: i32): void {
  for (let column = pivot; ; ) {
    const a = <f64>numberAt<T>(front.spare, column);
    const b = <f64>numberAt<T>(front.spare, row);
    const next = searchColumn<T>(front, pivot, row);
    if (next === row) {
      exchangeRows<T>(front, pivot, row, row, 1, 0);
      return;
    }
    if (next === column || !(magnitude<T>(front, next) > abs(b))) {
      const d = <f64>numberAt<T>(front.spare, row);
      // (b, λ − a) is the eigenvector of λ. Both diagonal entries are smaller than b, so nothing cancels.
      const half = (d - a) / (2 * abs(b));
      const tangent = (half + copysign(sqrt(half * half + 1), a + d)) * copysign(1.0, b);
      const cosine = 1 / sqrt(1 + tangent * tangent);
      exchangeRows<T>(front, pivot, column, row, cosine, tangent * cosine);
      return;
    }
    column = row;
    row = next;
  }
}

/** Stores the line below the diagonal, times `factor`, as a column of L or of Uᵀ. */
function storeLine<T extends number>(front: Front, triangle: i32, pivot: i32, factor: T): void {
  let row = pivot + 1;
  for (; row & 3; row++) {
    store<T>(factorEntry<T>(front, triangle, row, pivot), dropNegligible<T>(numberAt<T>(front.spare, row)) * factor);
  }
  const least = v128.splat<T>(negligible<T>());
  const factors = v128.splat<T>(factor);
  for (; row < front.split; row += 4) {
    const from = front.spare + bytes<T>(row);
    const to = factorEntry<T>(front, triangle, row, pivot);
    v128.store(to, v128.mul<T>(dropBelow<T>(v128.load(from), least), factors));
    if (sizeof<T>() === 8) v128.store(to, v128.mul<T>(dropBelow<T>(v128.load(from, 16), least), factors), 16);
  }
}

/** Eliminates one column within the pivot rows. */
export function eliminateWithPivoting<T extends number>(front: Front, pivot: i32): void {
  const symmetric = front.factor.symmetric;
  const best = searchColumn<T>(front, pivot, pivot);
  if (best !== pivot) {
    if (symmetric) chooseSymmetricPivot<T>(front, pivot, best);
    else exchangeRows<T>(front, pivot, best, best, 1, 0);
    computeLine<T>(front, pivot, pivot, false);
  }
  const inverse = invertPivot<T>(front, pivot, numberAt<T>(front.spare, pivot));
  storeLine<T>(front, 0, pivot, inverse);
  if (!symmetric) computeLine<T>(front, pivot, pivot, true);
  storeLine<T>(front, 1, pivot, <T>1);
  store<T>(factorEntry<T>(front, 0, pivot, pivot), inverse);
  store<T>(factorEntry<T>(front, 1, pivot, pivot), inverse);
}

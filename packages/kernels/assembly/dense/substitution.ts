import { GroupProduct, multiplyGroup } from "./group-product";
import { bytes, columnAddress, stripAddress, stripBytes, stripGrowth } from "./layout";
import { dropBelow, negligible } from "./negligible";

/**
 * The triangular system X·Tᵀ = F, which yields L from U and Uᵀ from L in an LU factorization. X and T are stored
 * by strips with `width` columns, and F by columns with `order` rows. T's diagonal holds the inverses of the pivots.
 */
@unmanaged
export class Substitution {
  F: usize;
  X: usize;
  T: usize;
  /** If not 0, receives X before the division by the pivots, in X's layout. */
  undivided: usize;
  width: i32;
  order: i32;
  /** Whether T's diagonal is taken to be 1. */
  unit: bool;
}

/**
 * Subtracts the earlier groups' products from one group of F, in strips `first` to `last` − 1. These lie all within
 * X's leading triangle or all below it. The outcome is `product.result`, which is `spare` unless there is nothing
 * to subtract; F is only read.
 */
export function reduceGroup<T>(
  product: GroupProduct,
  system: Substitution,
  group: i32,
  first: i32,
  last: i32,
  spare: usize,
): void {
  const width = system.width;
  const F = columnAddress<T>(system.F, system.order, 4 * group) + bytes<T>(4 * first);
  const stride = bytes<T>(system.order - 4 * group);
  product.result = group === 0 ? F : spare;
  product.resultStride = group === 0 ? stride : bytes<T>(4 * (last - first));
  product.start = F;
  product.startStride = stride;
  product.A = stripAddress<T>(system.X, width, first);
  product.step = stripBytes<T>(width, first);
  product.growth = stripGrowth<T>(width, first);
  product.strips = last - first;
  if (group > 0) multiplyGroup<T>(product, stripAddress<T>(system.T, width, group), 4 * group);
}

// @inline
function lessProduct<T>(sum: v128, values: v128, factor: v128): v128 {
  return v128.sub<T>(sum, v128.mul<T>(values, factor));
}

// @inline
function entryOf<T>(tile: usize, row: i32, column: i32): v128 {
  return v128.load_splat<T>(tile + bytes<T>(4 * column + row));
}

/** Stores the first `columns` of four vectors in a strip. */
// @inline
function storeColumns<T>(to: usize, columns: i32, x0: v128, x1: v128, x2: v128, x3: v128): void {
  v128.store(to, x0);
  if (columns > 1) v128.store(to, x1, 4 * sizeof<T>());
  if (columns > 2) v128.store(to, x2, 8 * sizeof<T>());
  if (columns > 3) v128.store(to, x3, 12 * sizeof<T>());
}

// @inline
function solveRows<T>(
  system: Substitution,
  group: i32,
  first: i32,
  last: i32,
  row: usize,
  stride: usize,
  unit: bool,
): void {
  const width = system.width;
  const columns = width - 4 * group;
  const tile = stripAddress<T>(system.T, width, group) + bytes<T>(16 * group);
  const least = v128.splat<T>(negligible<T>());
  const t10 = entryOf<T>(tile, 1, 0);
  const t20 = entryOf<T>(tile, 2, 0);
  const t30 = entryOf<T>(tile, 3, 0);
  const t21 = entryOf<T>(tile, 2, 1);
  const t31 = entryOf<T>(tile, 3, 1);
  const t32 = entryOf<T>(tile, 3, 2);
  const growth = stripGrowth<T>(width, first);
  const toUndivided = system.undivided ? system.undivided - system.X : 0;
  const end = row + bytes<T>(4 * (last - first));
  let X = stripAddress<T>(system.X, width, first) + bytes<T>(16 * group);
  let step = stripBytes<T>(width, first);
  // A strip of f64 has a second vector.
  let half: usize = 0;
  do {
    const y0 = dropBelow<T>(v128.load(row), least);
    const x0 = unit ? y0 : v128.mul<T>(y0, v128.load_splat<T>(tile));
    const y1 = dropBelow<T>(lessProduct<T>(v128.load(row + stride), x0, t10), least);
    const x1 = unit ? y1 : v128.mul<T>(y1, v128.load_splat<T>(tile, 5 * sizeof<T>()));
    let y2 = lessProduct<T>(v128.load(row + 2 * stride), x0, t20);
    y2 = dropBelow<T>(lessProduct<T>(y2, x1, t21), least);
    const x2 = unit ? y2 : v128.mul<T>(y2, v128.load_splat<T>(tile, 10 * sizeof<T>()));
    let y3 = lessProduct<T>(v128.load(row + 3 * stride), x0, t30);
    y3 = dropBelow<T>(lessProduct<T>(lessProduct<T>(y3, x1, t31), x2, t32), least);
    const x3 = unit ? y3 : v128.mul<T>(y3, v128.load_splat<T>(tile, 15 * sizeof<T>()));
    storeColumns<T>(X + half, columns, x0, x1, x2, x3);
    if (!unit && toUndivided) storeColumns<T>(X + half + toUndivided, columns, y0, y1, y2, y3);
    if (sizeof<T>() === 8) half ^= 16;
    if (half === 0) {
      X += step;
      step += growth;
    }
    row += 16;
  } while (row !== end);
}

/**
 * Computes one group of X in strips `first` to `last` − 1, below the group's diagonal tile, from what `reduceGroup`
 * left of them at `rows`.
 */
export function substituteReduced<T>(
  system: Substitution,
  group: i32,
  first: i32,
  last: i32,
  rows: usize,
  stride: usize,
): void {
  if (system.unit) solveRows<T>(system, group, first, last, rows, stride, true);
  else solveRows<T>(system, group, first, last, rows, stride, false);
}

/** `reduceGroup` and `substituteReduced`, on strips whose earlier groups are done. */
export function substituteGroup<T>(
  product: GroupProduct,
  system: Substitution,
  group: i32,
  first: i32,
  last: i32,
  spare: usize,
): void {
  reduceGroup<T>(product, system, group, first, last, spare);
  substituteReduced<T>(system, group, first, last, product.result, product.resultStride);
}

// @inline
function solveColumns<T>(X: usize, tile: usize, stride: usize, rows: i32, toUndivided: usize, unit: bool): void {
  const least = v128.splat<T>(negligible<T>());
  const t10 = v128.load_splat<T>(tile, sizeof<T>());
  const t20 = v128.load_splat<T>(tile, 2 * sizeof<T>());
  const t30 = v128.load_splat<T>(tile, 3 * sizeof<T>());
  const t21 = v128.load_splat<T>(tile + stride, 2 * sizeof<T>());
  const t31 = v128.load_splat<T>(tile + stride, 3 * sizeof<T>());
  const t32 = v128.load_splat<T>(tile + 2 * stride, 3 * sizeof<T>());
  for (const end = X + bytes<T>(rows); X !== end; X += 16) {
    const y0 = dropBelow<T>(v128.load(X), least);
    const x0 = unit ? y0 : v128.mul<T>(y0, v128.load_splat<T>(tile));
    const y1 = dropBelow<T>(lessProduct<T>(v128.load(X + stride), x0, t10), least);
    const x1 = unit ? y1 : v128.mul<T>(y1, v128.load_splat<T>(tile + stride, sizeof<T>()));
    const y2 = dropBelow<T>(lessProduct<T>(lessProduct<T>(v128.load(X + 2 * stride), x0, t20), x1, t21), least);
    const x2 = unit ? y2 : v128.mul<T>(y2, v128.load_splat<T>(tile + 2 * stride, 2 * sizeof<T>()));
    let y3 = lessProduct<T>(v128.load(X + 3 * stride), x0, t30);
    y3 = dropBelow<T>(lessProduct<T>(lessProduct<T>(y3, x1, t31), x2, t32), least);
    const x3 = unit ? y3 : v128.mul<T>(y3, v128.load_splat<T>(tile + 3 * stride, 3 * sizeof<T>()));
    storeAcross(X, stride, x0, x1, x2, x3);
    if (!unit && toUndivided) storeAcross(X + toUndivided, stride, y0, y1, y2, y3);
  }
}

// @inline
function storeAcross(to: usize, stride: usize, x0: v128, x1: v128, x2: v128, x3: v128): void {
  v128.store(to, x0);
  v128.store(to + stride, x1);
  v128.store(to + 2 * stride, x2);
  v128.store(to + 3 * stride, x3);
}

/**
 * X ← X·T⁻ᵀ in place, for four columns of X and a tile T, both column-major with the same stride. Unless T is `unit`
 * or `toUndivided` is 0, X before the division by the pivots is stored that many bytes further on.
 */
export function substituteInPlace<T>(
  X: usize,
  tile: usize,
  stride: usize,
  rows: i32,
  toUndivided: usize,
  unit: bool,
): void {
  if (unit) solveColumns<T>(X, tile, stride, rows, 0, true);
  else solveColumns<T>(X, tile, stride, rows, toUndivided, false);
}

import { bytes, columnAddress, stripAddress } from "./layout";
import { dropBelow, negligible } from "./negligible";
import { negatedTileProduct, stripsPerProduct } from "./tile-product";

/** The temporary space that `substituteGroup` needs. */
export const TILE_BYTES: usize = 128;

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

// @inline
function lessProduct<T>(sum: v128, values: v128, factor: usize, index: i32): v128 {
  return v128.sub<T>(sum, v128.mul<T>(values, v128.load_splat<T>(factor + bytes<T>(index))));
}

/** Stores the first `columns` of four vectors in a strip. */
// @inline
function storeColumns<T>(to: usize, columns: i32, x0: v128, x1: v128, x2: v128, x3: v128): void {
  v128.store(to, x0);
  if (columns > 1) v128.store(to, x1, 4 * sizeof<T>());
  if (columns > 2) v128.store(to, x2, 8 * sizeof<T>());
  if (columns > 3) v128.store(to, x3, 12 * sizeof<T>());
}

/** One vector of rows: adds F to the `products` of the earlier groups, and solves with T's diagonal `tile`. */
// @inline
function solveTile<T>(
  system: Substitution,
  tile: usize,
  columns: i32,
  products: usize,
  F: usize,
  stride: usize,
  X: usize,
): void {
  const least = v128.splat<T>(negligible<T>());
  const unit = system.unit;
  const y0 = dropBelow<T>(v128.add<T>(v128.load(F), v128.load(products)), least);
  const x0 = unit ? y0 : v128.mul<T>(y0, v128.load_splat<T>(tile));

  let y1 = v128.add<T>(v128.load(F + stride), v128.load(products, 32));
  y1 = dropBelow<T>(lessProduct<T>(y1, x0, tile, 1), least);
  const x1 = unit ? y1 : v128.mul<T>(y1, v128.load_splat<T>(tile, 5 * sizeof<T>()));

  let y2 = v128.add<T>(v128.load(F + 2 * stride), v128.load(products, 64));
  y2 = dropBelow<T>(lessProduct<T>(lessProduct<T>(y2, x0, tile, 2), x1, tile, 6), least);
  const x2 = unit ? y2 : v128.mul<T>(y2, v128.load_splat<T>(tile, 10 * sizeof<T>()));

  let y3 = v128.add<T>(v128.load(F + 3 * stride), v128.load(products, 96));
  y3 = dropBelow<T>(lessProduct<T>(lessProduct<T>(lessProduct<T>(y3, x0, tile, 3), x1, tile, 7), x2, tile, 11), least);
  const x3 = unit ? y3 : v128.mul<T>(y3, v128.load_splat<T>(tile, 15 * sizeof<T>()));

  storeColumns<T>(X, columns, x0, x1, x2, x3);
  if (system.undivided) storeColumns<T>(X - system.X + system.undivided, columns, y0, y1, y2, y3);
}

/**
 * Computes one group of X in strips `first` to `last` − 1, which lie below the group's diagonal tile and have
 * their earlier groups done. F is only read. `products` is TILE_BYTES of this thread's own.
 */
export function substituteGroup<T>(system: Substitution, group: i32, first: i32, last: i32, products: usize): void {
  const width = system.width;
  const depth = 4 * group;
  const columns = width - depth;
  const done = bytes<T>(4 * depth);
  const strip = stripAddress<T>(system.T, width, group);
  const column = columnAddress<T>(system.F, system.order, depth);
  const stride = bytes<T>(system.order - depth);
  for (let s = first; s < last; s += stripsPerProduct<T>()) {
    const top = stripAddress<T>(system.X, width, s);
    const bottom = sizeof<T>() === 8 ? top + 16 : stripAddress<T>(system.X, width, min(s + 1, last - 1));
    negatedTileProduct<T>(depth, top, bottom, strip, products, products + 16, 32);
    const F = column + bytes<T>(4 * s);
    solveTile<T>(system, strip + done, columns, products, F, stride, top + done);
    if (bottom !== top) solveTile<T>(system, strip + done, columns, products + 16, F + 16, stride, bottom + done);
  }
}

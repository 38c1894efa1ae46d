// The prolongator of a matrix of point blocks. Its near-null vectors are three or six vectors of lanes, one after
// another. Each group of three gives an aggregate one coarse node.
import { BLOCK_ENTRY, blockColumn, elementOf, setBlock } from "@spal/kernels/assembly/matrix/float32/point-blocks";
import { columnAt, endOf, get, put, setEnd, startOf } from "@spal/kernels/assembly/matrix/float32/rows";
import { sumOfLanes } from "../preconditioner/lanes";
import { timesInverse } from "./gauss-seidel";

/** A vector with less than this fraction of its square outside the span of those before it adds nothing. */
const DEPENDENT: f64 = 1e-9;

/** The upper triangle of the f64 Gram matrix of `count` vectors on an aggregate. */
// @inline
function gramOf(grams: usize, aggregate: i32, count: i32): usize {
  return grams + (((aggregate * count * count) as usize) << 3);
}

/** Adds these nodes to the Gram matrices. Each `group` nodes in a row belong to one entry of `aggregate`. */
export function addToGrams(
  first: i32,
  last: i32,
  nodes: i32,
  group: i32,
  aggregate: usize,
  count: i32,
  vectors: usize,
  grams: usize,
): void {
  for (let i = first; i < last; i++) {
    const own = get<i32>(aggregate, i / group);
    if (own < 0) continue;
    const gram = gramOf(grams, own, count);
    for (let lane = 0; lane < 3; lane++) {
      for (let r = 0; r < count; r++) {
        const entry = get<f32>(vectors, 4 * (r * nodes + i) + lane) as f64;
        if (entry === 0) continue;
        for (let c = r; c < count; c++) {
          put<f64>(
            gram,
            r * count + c,
            get<f64>(gram, r * count + c) + entry * (get<f32>(vectors, 4 * (c * nodes + i) + lane) as f64),
          );
        }
      }
    }
  }
}

/** Turns each Gram matrix into its Cholesky factor R, whose columns are the coarse vectors. These start as zeros. */
export function factorGrams(first: i32, last: i32, coarseNodes: i32, count: i32, grams: usize, coarse: usize): void {
  for (let own = first; own < last; own++) {
    const R = gramOf(grams, own, count);
    for (let r = 0; r < count; r++) {
      const square = get<f64>(R, r * count + r);
      let inverse: f64 = 0;
      for (let c = r; c < count; c++) {
        let rest = get<f64>(R, r * count + c);
        for (let k = 0; k < r; k++) rest -= get<f64>(R, k * count + r) * get<f64>(R, k * count + c);
        if (c === r && rest > DEPENDENT * square) inverse = 1 / sqrt(rest);
        put<f64>(R, r * count + c, rest * inverse);
        put<f32>(coarse, 4 * (c * coarseNodes + (own * count + r) / 3) + (r % 3), (rest * inverse) as f32);
      }
    }
  }
}

/** The rows of T = vectors·R⁻¹, which have room for count/3 blocks. */
export function tentativeBlocks(
  first: i32,
  last: i32,
  nodes: i32,
  group: i32,
  aggregate: usize,
  count: i32,
  vectors: usize,
  grams: usize,
  T: usize,
): void {
  for (let i = first; i < last; i++) {
    const own = get<i32>(aggregate, i / group);
    if (own < 0) continue;
    const R = gramOf(grams, own, count);
    const start = startOf(T, i);
    for (let c = 0; c < count; c++) {
      const entry = start + ((c / 3) as usize) * BLOCK_ENTRY;
      const pivot = get<f64>(R, c * count + c);
      store<i32>(entry, (own * count + c) / 3);
      for (let lane = 0; lane < 3; lane++) {
        let rest = get<f32>(vectors, 4 * (c * nodes + i) + lane) as f64;
        for (let k = 0; k < c; k++) {
          rest -=
            (load<f32>(elementOf(start + ((k / 3) as usize) * BLOCK_ENTRY, lane, k % 3)) as f64) *
            get<f64>(R, k * count + c);
        }
        store<f32>(elementOf(entry, lane, c % 3), pivot === 0 ? 0 : ((rest / pivot) as f32));
      }
    }
    setEnd(T, i, start + ((count / 3) as usize) * BLOCK_ENTRY);
  }
}

/** The block of T in row i and this column, or 0. */
// @inline
function blockIn(T: usize, i: i32, column: i32): usize {
  for (let entry = startOf(T, i), end = endOf(T, i); entry < end; entry += BLOCK_ENTRY) {
    if (columnAt(entry) === column) return entry;
  }
  return 0;
}

/** P += T, where P has a place for each block of T. */
export function addTentative(first: i32, last: i32, P: usize, T: usize): void {
  for (let i = first; i < last; i++) {
    for (let entry = startOf(P, i), end = endOf(P, i); entry < end; entry += BLOCK_ENTRY) {
      const own = blockIn(T, i, columnAt(entry));
      if (own === 0) continue;
      for (let k = 1; k <= 9; k++) put<f32>(entry, k, get<f32>(entry, k) + get<f32>(own, k));
    }
  }
}

/** A ← factor·D⁻¹A. */
export function divideBlockRows(first: i32, last: i32, A: usize, inverses: usize, factor: f32): void {
  const factors = f32x4.splat(factor);
  for (let i = first; i < last; i++) {
    for (let entry = startOf(A, i), end = endOf(A, i); entry < end; entry += BLOCK_ENTRY) {
      const c0 = f32x4.mul(factors, timesInverse(inverses, i, blockColumn(entry, 0)));
      const c1 = f32x4.mul(factors, timesInverse(inverses, i, blockColumn(entry, 1)));
      setBlock(entry, columnAt(entry), c0, c1, f32x4.mul(factors, timesInverse(inverses, i, blockColumn(entry, 2))));
    }
  }
}

/** sizes[j] = the norm of the first three near-null vectors on the aggregate of coarse node j. */
export function aggregateSizes(first: i32, last: i32, count: i32, grams: usize, sizes: usize): void {
  for (let j = first; j < last; j++) {
    const R = gramOf(grams, (3 * j) / count, count);
    put<f32>(sizes, j, max(get<f64>(R, 0), max(get<f64>(R, count + 1), get<f64>(R, 2 * count + 2))) as f32);
  }
}

/** The square of what a block of P carries to its row. */
// @inline
function squaredShare(entry: usize, sizes: usize): f32 {
  let squares = f32x4.splat(0);
  for (let c = 0; c < 3; c++) {
    const column = f32x4.mul(blockColumn(entry, c), f32x4.splat(get<f32>(sizes, columnAt(entry))));
    squares = f32x4.add(squares, f32x4.mul(column, column));
  }
  return sumOfLanes(squares);
}

/** Drops the blocks of P below `cutoff` times the largest of their row. Those of T stay, and so do rows that T lacks. */
export function dropSmallBlocks(first: i32, last: i32, P: usize, T: usize, sizes: usize, cutoff: f32): void {
  for (let i = first; i < last; i++) {
    if (startOf(T, i) === endOf(T, i)) continue;
    const end = endOf(P, i);
    let largest: f32 = 0;
    for (let entry = startOf(P, i); entry < end; entry += BLOCK_ENTRY)
      largest = max(largest, squaredShare(entry, sizes));
    let next = startOf(P, i);
    for (let entry = next; entry < end; entry += BLOCK_ENTRY) {
      if (squaredShare(entry, sizes) < cutoff * cutoff * largest && blockIn(T, i, columnAt(entry)) === 0) continue;
      setBlock(next, columnAt(entry), blockColumn(entry, 0), blockColumn(entry, 1), blockColumn(entry, 2));
      next += BLOCK_ENTRY;
    }
    setEnd(P, i, next);
  }
}

// The coarse spaces of a matrix of point blocks. Its near-null vectors are three or six vectors of lanes, one after
// another. Each group of three gives an aggregate one coarse node.
import { BLOCK_ENTRY, blockColumn, elementOf, setBlock } from "@spal/kernels/assembly/matrix/float32/point-blocks";
import {
  columnAt,
  ENTRY,
  endOf,
  get,
  put,
  setEnd,
  setEntry,
  startOf,
} from "@spal/kernels/assembly/matrix/float32/rows";
import { sumOfLanes } from "../preconditioner/lanes";
import { timesInverse } from "./gauss-seidel";

/** A vector with less than this fraction of its square outside the span of those before it adds nothing. */
const DEPENDENT: f64 = 1e-9;

/** out = tr(Aᵢⱼ)xⱼ − Aᵢⱼᵀxⱼ, summed over j, which is −Σₖ eₖ × A(eₖ × x). */
export function multiplyRotated(first: i32, last: i32, A: usize, x: usize, out: usize): void {
  for (let i = first; i < last; i++) {
    let traces = f32x4.splat(0);
    let s0 = traces;
    let s1 = traces;
    let s2 = traces;
    for (let entry = startOf(A, i), end = endOf(A, i); entry < end; entry += BLOCK_ENTRY) {
      const node = get<v128>(x, columnAt(entry));
      const trace =
        load<f32>(elementOf(entry, 0, 0)) + load<f32>(elementOf(entry, 1, 1)) + load<f32>(elementOf(entry, 2, 2));
      traces = f32x4.add(traces, f32x4.mul(f32x4.splat(trace), node));
      s0 = f32x4.add(s0, f32x4.mul(v128.load(elementOf(entry, 0, 0)), node));
      s1 = f32x4.add(s1, f32x4.mul(v128.load(elementOf(entry, 0, 1)), node));
      s2 = f32x4.add(s2, f32x4.mul(blockColumn(entry, 2), node));
    }
    put<v128>(out, i, f32x4.sub(traces, f32x4(sumOfLanes(s0), sumOfLanes(s1), sumOfLanes(s2), 0)));
  }
}

/**
 * Writes the translations, and the rotations of the points x, over zeros. `constant` is the translation by (1, 1, 1),
 * with a zero in each lane that is not free to move.
 */
export function rigidBodyModes(
  first: i32,
  last: i32,
  nodes: i32,
  dimension: i32,
  constant: usize,
  x: usize,
  modes: usize,
): void {
  for (let i = first; i < last; i++) {
    for (let lane = 0; lane < dimension; lane++) {
      if (get<f32>(constant, 4 * i + lane) === 0) continue;
      put<f32>(modes, 4 * (lane * nodes + i) + lane, get<f32>(constant, 4 * i + lane));
      // The rotation in the plane of the axes k and k + 1 is (−xₖ₊₁, xₖ).
      const after = (lane + 1) % dimension;
      const before = (lane + dimension - 1) % dimension;
      if (dimension === 3 || lane === 0)
        put<f32>(modes, 4 * ((dimension + lane) * nodes + i) + lane, -get<f32>(x, 4 * i + after));
      if (dimension === 3 || lane === 1)
        put<f32>(modes, 4 * ((dimension + before) * nodes + i) + lane, get<f32>(x, 4 * i + before));
    }
  }
}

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

/** Turns the rows of AT into those of P = T − weight·D⁻¹AT. */
export function smoothBlockProlongator(first: i32, last: i32, AT: usize, T: usize, inverses: usize, weight: f32): void {
  const factor = f32x4.splat(-weight);
  for (let i = first; i < last; i++) {
    const tentative = startOf(T, i);
    const blocks = ((endOf(T, i) - tentative) / BLOCK_ENTRY) as u32;
    for (let entry = startOf(AT, i), end = endOf(AT, i); entry < end; entry += BLOCK_ENTRY) {
      let c0 = f32x4.mul(factor, timesInverse(inverses, i, blockColumn(entry, 0)));
      let c1 = f32x4.mul(factor, timesInverse(inverses, i, blockColumn(entry, 1)));
      let c2 = f32x4.mul(factor, timesInverse(inverses, i, blockColumn(entry, 2)));
      const place = blocks > 0 ? ((columnAt(entry) - columnAt(tentative)) as u32) : 0;
      if (place < blocks) {
        const own = tentative + place * BLOCK_ENTRY;
        c0 = f32x4.add(c0, blockColumn(own, 0));
        c1 = f32x4.add(c1, blockColumn(own, 1));
        c2 = f32x4.add(c2, blockColumn(own, 2));
      }
      setBlock(entry, columnAt(entry), c0, c1, c2);
    }
  }
}

/** Writes the nonzeros of point blocks to the empty rows of a scalar matrix, with a row and a column for each lane. */
export function expandBlocks(first: i32, last: i32, A: usize, scalar: usize): void {
  for (let row = 4 * first; row < 4 * last; row++) {
    let next = startOf(scalar, row);
    for (let entry = startOf(A, row >> 2); (row & 3) < 3 && entry < endOf(A, row >> 2); entry += BLOCK_ENTRY) {
      for (let c = 0; c < 3; c++) {
        const value = load<f32>(elementOf(entry, row & 3, c));
        if (value === 0) continue;
        setEntry(next, 4 * columnAt(entry) + c, value);
        next += ENTRY;
      }
    }
    // A lane that is not in use.
    if (next === startOf(scalar, row)) {
      setEntry(next, row, 1);
      next += ENTRY;
    }
    setEnd(scalar, row, next);
  }
}

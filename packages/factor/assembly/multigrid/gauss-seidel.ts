// Gauss-Seidel on point blocks. `inverses` has an entry for each node, with the inverse of its diagonal block.
import {
  BLOCK_ENTRY,
  blockColumn,
  blockRowTimes,
  elementOf,
  setBlock,
} from "@spal/kernels/assembly/matrix/float32/point-blocks";
import { columnAt, endOf, get, put, startOf } from "@spal/kernels/assembly/matrix/float32/rows";

/** Relative to the product of the diagonal. */
const LEAST_DETERMINANT: f64 = 1e-6;

// @inline
function columnOf(x: f64, y: f64, z: f64): v128 {
  return f32x4(x as f32, y as f32, z as f32, 0);
}

/** The inverse of a block whose lanes may be unused. One that is nearly singular gives way to its diagonal. */
function invertBlock(entry: usize, inverse: usize): void {
  const a = (load<f32>(elementOf(entry, 0, 0)) as f64) || 1;
  const e = (load<f32>(elementOf(entry, 1, 1)) as f64) || 1;
  const k = (load<f32>(elementOf(entry, 2, 2)) as f64) || 1;
  const b = load<f32>(elementOf(entry, 0, 1)) as f64;
  const c = load<f32>(elementOf(entry, 0, 2)) as f64;
  const d = load<f32>(elementOf(entry, 1, 0)) as f64;
  const f = load<f32>(elementOf(entry, 1, 2)) as f64;
  const g = load<f32>(elementOf(entry, 2, 0)) as f64;
  const h = load<f32>(elementOf(entry, 2, 1)) as f64;
  const determinant = a * (e * k - f * h) - b * (d * k - f * g) + c * (d * h - e * g);
  if (abs(determinant) > LEAST_DETERMINANT * abs(a * e * k)) {
    const s = 1 / determinant;
    const c0 = columnOf(s * (e * k - f * h), s * (f * g - d * k), s * (d * h - e * g));
    const c1 = columnOf(s * (c * h - b * k), s * (a * k - c * g), s * (b * g - a * h));
    setBlock(inverse, 0, c0, c1, columnOf(s * (b * f - c * e), s * (c * d - a * f), s * (a * e - b * d)));
  } else {
    setBlock(inverse, 0, columnOf(1 / a, 0, 0), columnOf(0, 1 / e, 0), columnOf(0, 0, 1 / k));
  }
}

export function invertDiagonalBlocks(first: i32, last: i32, A: usize, inverses: usize): void {
  for (let i = first; i < last; i++) {
    const inverse = inverses + (i as usize) * BLOCK_ENTRY;
    memory.fill(inverse, 0, BLOCK_ENTRY);
    let entry = startOf(A, i);
    while (entry < endOf(A, i) && columnAt(entry) !== i) entry += BLOCK_ENTRY;
    if (entry < endOf(A, i)) invertBlock(entry, inverse);
  }
}

// @inline
export function timesInverse(inverses: usize, i: i32, v: v128): v128 {
  const inverse = inverses + (i as usize) * BLOCK_ENTRY;
  const first = f32x4.mul(blockColumn(inverse, 0), f32x4.shuffle(v, v, 0, 0, 0, 0));
  const second = f32x4.mul(blockColumn(inverse, 1), f32x4.shuffle(v, v, 1, 1, 1, 1));
  return f32x4.add(f32x4.add(first, second), f32x4.mul(blockColumn(inverse, 2), f32x4.shuffle(v, v, 2, 2, 2, 2)));
}

/** x ← D⁻¹x. */
export function divideByBlocks(first: i32, last: i32, inverses: usize, x: usize): void {
  for (let i = first; i < last; i++) put<v128>(x, i, timesInverse(inverses, i, get<v128>(x, i)));
}

/** One sweep, in the direction `step` = ±1, on independent ranges of rows, each a pair of i32 (first row, end). */
export function sweepBlocks(
  first: i32,
  last: i32,
  ranges: usize,
  step: i32,
  A: usize,
  inverses: usize,
  b: usize,
  x: usize,
): void {
  for (let range = first; range < last; range++) {
    const start = get<i32>(ranges, 2 * range);
    const end = get<i32>(ranges, 2 * range + 1);
    for (let i = step > 0 ? start : end - 1; i >= start && i < end; i += step) {
      const residual = f32x4.sub(get<v128>(b, i), blockRowTimes(A, i, x));
      put<v128>(x, i, f32x4.add(get<v128>(x, i), timesInverse(inverses, i, residual)));
    }
  }
}

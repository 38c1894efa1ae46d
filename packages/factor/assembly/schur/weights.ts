// One f32 weight for each node of four lanes.
import {
  columnAt,
  ENTRY,
  endOf,
  get,
  put,
  setValue,
  startOf,
  valueAt,
} from "@spal/kernels/assembly/matrix/float32/rows";

/** A ← A·diag(weight), for a matrix with a column for each lane. */
export function weighColumns(first: i32, last: i32, weight: usize, A: usize): void {
  for (let i = first; i < last; i++) {
    for (let entry = startOf(A, i), end = endOf(A, i); entry < end; entry += ENTRY) {
      setValue(entry, valueAt(entry) * get<f32>(weight, columnAt(entry) >> 2));
    }
  }
}

/** sums[i] += the inner product of the lanes of x and y at node i. */
export function addLaneProducts(first: i32, last: i32, x: usize, y: usize, sums: usize): void {
  for (let i = first; i < last; i++) {
    const terms = f32x4.mul(get<v128>(x, i), get<v128>(y, i));
    const low = f32x4.extract_lane(terms, 0) + f32x4.extract_lane(terms, 1);
    put<f32>(sums, i, get<f32>(sums, i) + low + f32x4.extract_lane(terms, 2) + f32x4.extract_lane(terms, 3));
  }
}

/** weight ← weight/squares, within bounds. It is 0 where there is no such number. */
export function fitRatios(first: i32, last: i32, squares: usize, least: f32, most: f32, weight: usize): void {
  for (let i = first; i < last; i++) {
    const ratio = min(max(get<f32>(weight, i) / get<f32>(squares, i), least), most);
    put<f32>(weight, i, ratio >= least ? ratio : 0);
  }
}

/** weight ← weight/typical, and 1 for a weight of 0. */
export function normalizeWeights(first: i32, last: i32, typical: f32, weight: usize): void {
  for (let i = first; i < last; i++) put<f32>(weight, i, get<f32>(weight, i) > 0 ? get<f32>(weight, i) / typical : 1);
}

/** The sum of the squares of the lengths of the rows, which is the work of forming AᵀA. */
export function sumSquaredLengths(rows: i32, table: usize): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < rows; i++) {
    const length = ((endOf(table, i) - startOf(table, i)) / ENTRY) as f64;
    sum += length * length;
  }
  return sum;
}

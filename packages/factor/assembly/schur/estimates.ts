import {
  columnAt,
  ENTRY,
  endOf,
  get,
  put,
  setEnd,
  setValue,
  startOf,
  valueAt,
} from "@spal/kernels/assembly/matrix/float32/rows";
import { sumOfLanes } from "../preconditioner/lanes";

/** The sum of the squares of the lengths of the rows, which is the work of forming AᵀA. */
export function sumSquaredLengths(rows: i32, table: usize): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < rows; i++) {
    const length = ((endOf(table, i) - startOf(table, i)) / ENTRY) as f64;
    sum += length * length;
  }
  return sum;
}

/** Turns the rows of an identity into those of a diagonal matrix with each f32 of `entries` `repeats` times. */
export function setDiagonal(first: i32, last: i32, entries: usize, repeats: i32, D: usize): void {
  for (let i = first; i < last; i++) {
    setValue(startOf(D, i), get<f32>(entries, i / repeats));
    if (get<f32>(entries, i / repeats) === 0) setEnd(D, i, startOf(D, i));
  }
}

export function spreadOverLanes(first: i32, last: i32, entries: usize, lanes: usize): void {
  for (let i = first; i < last; i++) put<v128>(lanes, i, f32x4.splat(get<f32>(entries, i)));
}

/** sums[i] = Σⱼ aᵢⱼ²(1 − weight[j]). */
export function sumSquares(first: i32, last: i32, A: usize, weight: usize, sums: usize): void {
  for (let i = first; i < last; i++) {
    let sum: f32 = 0;
    for (let entry = startOf(A, i), end = endOf(A, i); entry < end; entry += ENTRY) {
      sum += valueAt(entry) * valueAt(entry) * (1 - get<f32>(weight, columnAt(entry)));
    }
    put<f32>(sums, i, sum);
  }
}

/** The smooth vector in the first `copies` lanes, each time smaller, so that the force lies along no axis or diagonal. */
export function uniformForce(first: i32, last: i32, smooth: usize, copies: i32, force: usize): void {
  const direction = v128.and(f32x4(1, 0.8, 0.6, 0.4), i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(copies)));
  for (let i = first; i < last; i++) put<v128>(force, i, f32x4.mul(direction, f32x4.splat(get<f32>(smooth, i))));
}

/**
 * weight[node] = 1 if the flow there is at most `ratio` times the force, and otherwise 0.
 * Returns the entries in the rows of B at the former nodes.
 */
export function markMassLike(nodes: i32, force: usize, flow: usize, ratio: f32, B: usize, weight: usize): f64 {
  let entries: f64 = 0;
  for (let i = 0; i < nodes; i++) {
    const bound = ratio * ratio * sumOfLanes(f32x4.mul(get<v128>(force, i), get<v128>(force, i)));
    const massLike = bound === 0 || sumOfLanes(f32x4.mul(get<v128>(flow, i), get<v128>(flow, i))) <= bound;
    put<f32>(weight, i, massLike ? 1 : 0);
    for (let row = 4 * i; massLike && row < 4 * i + 4; row++)
      entries += ((endOf(B, row) - startOf(B, row)) / ENTRY) as f64;
  }
  return entries;
}

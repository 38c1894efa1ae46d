// One f32 weight for each node of four lanes.
import { get, put } from "@spal/kernels/assembly/matrix/float32/rows";
import { sumOfLanes } from "../preconditioner/lanes";

/** sums[i] += the inner product of the lanes of x and y at node i. */
export function addLaneProducts(first: i32, last: i32, x: usize, y: usize, sums: usize): void {
  for (let i = first; i < last; i++) {
    put<f32>(sums, i, get<f32>(sums, i) + sumOfLanes(f32x4.mul(get<v128>(x, i), get<v128>(y, i))));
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

// The tables of a field, which src/approximate/single/field.ts describes.
import { get, put } from "./rows";

export function arrangeNodes(
  first: i32,
  last: i32,
  start: i32,
  copies: i32,
  nodeStride: i32,
  copyStride: i32,
  unknownInLane: usize,
  unknownAtNode: usize,
  nodeOf: usize,
  laneOf: usize,
): void {
  for (let node = first; node < last; node++) {
    put<i32>(unknownAtNode, node, start + node * nodeStride);
    put<v128>(unknownInLane, node, i32x4.splat(-1));
    for (let copy = 0; copy < copies; copy++) {
      const unknown = start + node * nodeStride + copy * copyStride;
      put<i32>(unknownInLane, 4 * node + copy, unknown);
      put<i32>(nodeOf, unknown, node);
      put<i32>(laneOf, unknown, 4 * node + copy);
    }
  }
}

/** out[node] = constant/scale[unknown] in single precision, for an f64 array `scale`. */
export function divideAtNodes(first: i32, last: i32, unknown: usize, constant: f64, scale: usize, out: usize): void {
  for (let i = first; i < last; i++) put<f32>(out, i, (constant / get<f64>(scale, get<i32>(unknown, i))) as f32);
}

/** out[node] = factor·diagonal·scale² at its unknown, in single precision: a multiple of the scaled diagonal. */
export function scaledDiagonal(
  first: i32,
  last: i32,
  unknown: usize,
  factor: f64,
  diagonal: usize,
  scale: usize,
  out: usize,
): void {
  for (let node = first; node < last; node++) {
    const i = get<i32>(unknown, node);
    put<f32>(out, node, (factor * get<f64>(scale, i) * get<f64>(diagonal, i) * get<f64>(scale, i)) as f32);
  }
}

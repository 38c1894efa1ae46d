// The tables of a field, which src/matrix/float32/field.ts describes.
import { put } from "./rows";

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

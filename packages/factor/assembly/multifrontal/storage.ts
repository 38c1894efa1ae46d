// The seam for the factor's storage: a front's strips are in the heap or in a further memory. There they are written
// once, and never read back: a solve takes its vectors to them.
import { callAttached, readAttached, writeAttached } from "@spal/kernels/assembly/attached";
import { bytes, stripAddress } from "@spal/kernels/assembly/dense/layout";
import { Factor } from "./factor";
import { mostLanes, RightHandSides } from "./right-hand-sides";
import { factorEntriesOf, indexAt, Node, stripsOf } from "./tree";
import { solveTriangle, Triangle } from "./triangular-solve";

/** Where a front's L, in triangle 0, or its Uᵀ starts, in whichever memory it is. */
// @inline
export function stripsAddress<T>(factor: Factor, node: Node, triangle: i32): usize {
  if (node.memory === 0) return (triangle === 0 ? factor.lower : factor.upper) + node.factorOffset;
  return node.factorOffset + (triangle === 0 || factor.symmetric ? 0 : <usize>factorEntriesOf(node) * sizeof<T>());
}

/** Copies strips `first` to `last` − 1 of a triangle from the heap to the front's further memory. */
export function writeStrips<T>(factor: Factor, node: Node, triangle: i32, first: i32, last: i32, from: usize): void {
  const strips = stripsAddress<T>(factor, node, triangle);
  const start = stripAddress<T>(strips, node.pivots, first);
  const length = stripAddress<T>(strips, node.pivots, last) - start;
  writeAttached(indexAt(factor.memories, node.memory), <f64>start, <f64>from, <f64>length);
}

/** A further memory starts with room for every thread's vectors, which are copied there and back. */
function solveFurther<T>(rhs: RightHandSides, node: Node, triangle: Triangle, entries: usize, own: usize): void {
  const memory = indexAt(rhs.factor.memories, node.memory);
  const strips = stripsOf(node);
  const length = <f64>bytes<T>(4 * strips);
  const room = <f64>((own - rhs.firstThread) * mostLanes());
  const stride = <f64>rhs.threadBytes;
  for (let k = 0; k < rhs.count; k++) writeAttached(memory, room + k * stride, <f64>(rhs.lane(k) + own), length);
  const single = sizeof<T>() === 4 ? 1 : 0;
  callAttached(memory, single, triangle, <f64>entries, node.pivots, strips, room, rhs.count, stride, 0, 0);
  for (let k = 0; k < rhs.count; k++) readAttached(memory, <f64>(rhs.lane(k) + own), room + k * stride, length);
}

/** Solves with a front's part of a triangle, on the vector at `own` in every lane. */
// @inline
export function solveStored<T extends number>(rhs: RightHandSides, node: Node, triangle: Triangle, own: usize): void {
  const entries = stripsAddress<T>(rhs.factor, node, <i32>(triangle === Triangle.U || triangle === Triangle.Ut));
  if (node.memory > 0) solveFurther<T>(rhs, node, triangle, entries, own);
  else solveTriangle<T>(triangle, entries, node.pivots, stripsOf(node), rhs.lanes + own, rhs.count, rhs.laneBytes);
}

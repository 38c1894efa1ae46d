// U·x = y, D·Lᵀ·x = y, or Lᵀ·x = y in a transposed solve, one front at a time.
import { clear } from "@spal/kernels/assembly/dense/fill";
import { bytes, fours } from "@spal/kernels/assembly/dense/layout";
import { undoExchanges } from "./exchange";
import { RightHandSides, SOLUTION } from "./right-hand-sides";
import { solveStored } from "./storage";
import { indexAt, Node, numberAt, setNumber, stripsOf } from "./tree";
import { Triangle } from "./triangular-solve";

/** y on the pivots, and x on the border. */
function gather<T>(node: Node, border: usize, solution: usize, vector: usize): void {
  const split = 4 * fours(node.pivots);
  clear(vector + bytes<T>(split - 4), bytes<T>(4));
  clear(vector + bytes<T>(4 * stripsOf(node) - 4), bytes<T>(4));
  const own = solution + bytes<T>(node.firstPivot);
  for (let k = 0, end = node.pivots; k < end; k++) setNumber<T>(vector, k, numberAt<T>(own, k));
  const known = vector + bytes<T>(split);
  for (let k = 0, end = node.borderSize; k < end; k++)
    setNumber<T>(known, k, numberAt<T>(solution, indexAt(border, k)));
}

function scatter<T extends number>(rhs: RightHandSides, which: i32, node: Node, vector: usize): void {
  const factor = rhs.factor;
  const lane = rhs.lane(which);
  const solution = lane + SOLUTION + bytes<T>(node.firstPivot);
  const order = factor.tree.order + bytes<i32>(node.firstPivot);
  const scaleOfX = rhs.scaleOfX;
  const x = rhs.x + rhs.offset(which);
  const scale = factor.scale / load<f64>(lane);
  if ((factor.symmetric || rhs.transposed) && node.exchanges > 0) undoExchanges<T>(factor, node, vector);
  for (let k = 0, end = node.pivots; k < end; k++) {
    const old = indexAt(order, k);
    setNumber<T>(solution, k, numberAt<T>(vector, k));
    setNumber<f64>(x, old, <f64>numberAt<T>(vector, k) * scale * numberAt<f64>(scaleOfX, old));
  }
}

/** `own` is the place, within every lane, of this thread's memory: a vector over the front's rows, then the sums. */
export function substituteBackward<T extends number>(rhs: RightHandSides, node: Node, own: usize): void {
  const factor = rhs.factor;
  const border = factor.tree.border + node.borderOffset;
  for (let k = 0; k < rhs.count; k++) gather<T>(node, border, rhs.lane(k) + SOLUTION, rhs.lane(k) + own);
  solveStored<T>(rhs, node, factor.symmetric ? Triangle.DLt : rhs.transposed ? Triangle.Lt : Triangle.U, own);
  for (let k = 0; k < rhs.count; k++) scatter<T>(rhs, k, node, rhs.lane(k) + own);
}

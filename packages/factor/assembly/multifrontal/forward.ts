// L·y = b, or Uᵀ·y = b in a transposed solve, one front at a time. Like the factorization, a front sums its
// children's updates and passes one on.
import { clear, copy } from "@spal/kernels/assembly/dense/fill";
import { bytes, fours } from "@spal/kernels/assembly/dense/layout";
import { repeatExchanges } from "./exchange";
import { RightHandSides, SOLUTION } from "./right-hand-sides";
import { solveStored } from "./storage";
import { indexAt, Node, numberAt, setNumber, stripsOf } from "./tree";
import { Triangle } from "./triangular-solve";

function gather<T extends number>(rhs: RightHandSides, which: i32, node: Node, vector: usize): void {
  const factor = rhs.factor;
  const tree = factor.tree;
  const lane = rhs.lane(which);
  const scale = load<f64>(lane);
  const b = rhs.b + rhs.offset(which);
  const order = tree.order + bytes<i32>(node.firstPivot);
  const scaleOfB = rhs.scaleOfB;
  clear(vector, bytes<T>(4 * stripsOf(node)));
  for (let k = 0, end = node.pivots; k < end; k++) {
    const old = indexAt(order, k);
    setNumber<T>(vector, k, <T>(numberAt<f64>(scaleOfB, old) * numberAt<f64>(b, old) * scale));
  }
  for (let index = node.firstChild; index >= 0; index = tree.node(index).nextSibling) {
    const child = tree.node(index);
    const relative = tree.relative + child.borderOffset;
    const update = lane + rhs.updates + bytes<T>(child.updateOffset);
    for (let k = 0, end = child.borderSize; k < end; k++) {
      const row = indexAt(relative, k);
      setNumber<T>(vector, row, numberAt<T>(vector, row) + numberAt<T>(update, k));
    }
  }
  if (node.exchanges > 0 && !rhs.upperFirst) repeatExchanges<T>(factor, node, vector);
}

/** `own` is the place, within every lane, of this thread's memory. */
export function substituteForward<T extends number>(rhs: RightHandSides, node: Node, own: usize): void {
  const pivots = node.pivots;
  const groups = fours(pivots);
  const strips = stripsOf(node);
  const laneBytes = rhs.laneBytes;
  const first = rhs.lanes + own;
  const end = rhs.lane(rhs.count) + own;
  for (let k = 0; k < rhs.count; k++) gather<T>(rhs, k, node, rhs.lane(k) + own);
  solveStored<T>(rhs, node, rhs.upperFirst ? Triangle.Ut : Triangle.L, own);
  for (let vector = first; vector !== end; vector += laneBytes) {
    const lane = vector - own;
    const solution = lane + SOLUTION + bytes<T>(node.firstPivot);
    for (let k = 0; k < pivots; k++) setNumber<T>(solution, k, numberAt<T>(vector, k));
    const update = lane + rhs.updates + bytes<T>(node.updateOffset);
    copy(update, vector + bytes<T>(4 * groups), bytes<T>(4 * (strips - groups)));
  }
}

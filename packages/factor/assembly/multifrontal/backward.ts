// U·x = y, D·Lᵀ·x = y, or Lᵀ·x = y in a transposed solve, one front at a time. The factor is read as one
// descending stream.
import { clear } from "@spal/kernels/assembly/dense/fill";
import { bytes, fours, stripAddress } from "@spal/kernels/assembly/dense/layout";
import { dropNegligible } from "@spal/kernels/assembly/dense/negligible";
import { addTransposedStripProduct, sumOfLanes } from "@spal/kernels/assembly/dense/strip-vector";
import { undoExchanges } from "./exchange";
import { RightHandSides, SOLUTION } from "./right-hand-sides";
import { indexAt, Node, numberAt, setNumber, stripsOf } from "./tree";

enum Triangle {
  U = 0,
  DLt = 1,
  Lt = 2,
}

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

function scatter<T extends number>(sides: RightHandSides, side: i32, node: Node, vector: usize): void {
  const factor = sides.factor;
  const lane = sides.lane(side);
  const solution = lane + SOLUTION + bytes<T>(node.firstPivot);
  const order = factor.tree.order + bytes<i32>(node.firstPivot);
  const scaleOfX = sides.scaleOfX;
  const x = sides.x + sides.offset(side);
  const scale = factor.scale / load<f64>(lane);
  if ((factor.symmetric || sides.transposed) && node.exchanges > 0) undoExchanges<T>(factor, node, vector);
  for (let k = 0, end = node.pivots; k < end; k++) {
    const old = indexAt(order, k);
    setNumber<T>(solution, k, numberAt<T>(vector, k));
    setNumber<f64>(x, old, <f64>numberAt<T>(vector, k) * scale * numberAt<f64>(scaleOfX, old));
  }
}

/** Unknown k of a tile, given `sum`, the product of its row of U or Lᵀ with the later unknowns. */
// @inline
function solveRow<T extends number>(tile: usize, x: usize, k: i32, sum: T, triangle: Triangle): T {
  const inverse = triangle === Triangle.Lt ? <T>1 : numberAt<T>(tile, 5 * k);
  const y = numberAt<T>(x, k);
  const value = dropNegligible<T>(triangle === Triangle.DLt ? y * inverse - sum : (y - sum) * inverse);
  setNumber<T>(x, k, value);
  return value;
}

// @inline
function solveTile<T extends number>(tile: usize, x: usize, sums: usize, triangle: Triangle): void {
  const x3 = solveRow<T>(tile, x, 3, sumOfLanes<T>(sums + 48), triangle);
  const x2 = solveRow<T>(tile, x, 2, sumOfLanes<T>(sums + 32) + numberAt<T>(tile, 11) * x3, triangle);
  const sum1 = sumOfLanes<T>(sums + 16) + numberAt<T>(tile, 7) * x3 + numberAt<T>(tile, 6) * x2;
  const x1 = solveRow<T>(tile, x, 1, sum1, triangle);
  const sum0 = sumOfLanes<T>(sums) + numberAt<T>(tile, 3) * x3 + numberAt<T>(tile, 2) * x2 + numberAt<T>(tile, 1) * x1;
  solveRow<T>(tile, x, 0, sum0, triangle);
}

/** `own` is the place, within every lane, of this member's memory: a vector over the front's rows, then the sums. */
export function substituteBackward<T extends number>(sides: RightHandSides, node: Node, own: usize): void {
  const factor = sides.factor;
  const pivots = node.pivots;
  const groups = fours(pivots);
  const strips = stripsOf(node);
  const triangle = factor.symmetric ? Triangle.DLt : sides.transposed ? Triangle.Lt : Triangle.U;
  const entries = (triangle === Triangle.U ? factor.upper : factor.lower) + node.factorOffset;
  const toSums = bytes<T>(4 * strips);
  const laneBytes = sides.laneBytes;
  const first = sides.lanes + own;
  const end = sides.lane(sides.count) + own;
  for (let vector = first; vector !== end; vector += laneBytes) {
    gather<T>(node, factor.tree.border + node.borderOffset, vector - own + SOLUTION, vector);
    clear(vector + toSums, 64 * <usize>groups);
  }
  for (let s = strips - 1; s >= 0; s--) {
    const strip = stripAddress<T>(entries, pivots, s);
    const depth = min(4 * s, pivots);
    for (let vector = first; vector !== end; vector += laneBytes) {
      const x = vector + bytes<T>(4 * s);
      if (s < groups) solveTile<T>(strip + bytes<T>(16 * s), x, vector + toSums + 64 * <usize>s, triangle);
      addTransposedStripProduct<T>(vector + toSums, strip, depth, x);
    }
  }
  for (let side = 0; side < sides.count; side++) scatter<T>(sides, side, node, sides.lane(side) + own);
}

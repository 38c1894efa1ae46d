// L·y = b, or Uᵀ·y = b in a transposed solve, one front at a time. Like the factorization, a front sums its
// children's updates and passes one on.
import { clear, copy } from "@spal/kernels/assembly/dense/fill";
import { bytes, fours, stripAddress } from "@spal/kernels/assembly/dense/layout";
import { dropNegligible } from "@spal/kernels/assembly/dense/negligible";
import { subtractStripProduct } from "@spal/kernels/assembly/dense/strip-vector";
import { repeatExchanges } from "./exchange";
import { RightHandSides, SOLUTION } from "./right-hand-sides";
import { indexAt, Node, numberAt, setNumber, stripsOf } from "./tree";

function gather<T extends number>(sides: RightHandSides, side: i32, node: Node, vector: usize): void {
  const factor = sides.factor;
  const tree = factor.tree;
  const lane = sides.lane(side);
  const scale = load<f64>(lane);
  const b = sides.b + sides.offset(side);
  const order = tree.order + bytes<i32>(node.firstPivot);
  const scaleOfB = sides.scaleOfB;
  clear(vector, bytes<T>(4 * stripsOf(node)));
  for (let k = 0, end = node.pivots; k < end; k++) {
    const old = indexAt(order, k);
    setNumber<T>(vector, k, <T>(numberAt<f64>(scaleOfB, old) * numberAt<f64>(b, old) * scale));
  }
  for (let index = node.firstChild; index >= 0; index = tree.node(index).nextSibling) {
    const child = tree.node(index);
    const relative = tree.relative + child.borderOffset;
    const update = lane + sides.updates + bytes<T>(child.updateOffset);
    for (let k = 0, end = child.borderSize; k < end; k++) {
      const row = indexAt(relative, k);
      setNumber<T>(vector, row, numberAt<T>(vector, row) + numberAt<T>(update, k));
    }
  }
  if (node.exchanges > 0 && !sides.upperFirst) repeatExchanges<T>(factor, node, vector);
}

/** Solves with a unit lower triangular tile, in place. */
// @inline
function solveUnitTile<T extends number>(tile: usize, y: usize): void {
  const y0 = dropNegligible<T>(numberAt<T>(y, 0));
  const y1 = dropNegligible<T>(numberAt<T>(y, 1) - numberAt<T>(tile, 1) * y0);
  const y2 = dropNegligible<T>(numberAt<T>(y, 2) - numberAt<T>(tile, 2) * y0 - numberAt<T>(tile, 6) * y1);
  const y3 = numberAt<T>(y, 3) - numberAt<T>(tile, 3) * y0 - numberAt<T>(tile, 7) * y1 - numberAt<T>(tile, 11) * y2;
  setNumber<T>(y, 0, y0);
  setNumber<T>(y, 1, y1);
  setNumber<T>(y, 2, y2);
  setNumber<T>(y, 3, dropNegligible<T>(y3));
}

/** Solves with a lower triangular tile that holds the inverses of its diagonal entries, in place. */
function solveTile<T extends number>(tile: usize, y: usize): void {
  for (let row = 0; row < 4; row++) {
    let rest = numberAt<T>(y, row);
    for (let column = 0; column < row; column++) rest -= numberAt<T>(tile, 4 * column + row) * numberAt<T>(y, column);
    setNumber<T>(y, row, dropNegligible<T>(rest * numberAt<T>(tile, 5 * row)));
  }
}

/** `own` is the place, within every lane, of this member's memory. */
export function substituteForward<T extends number>(sides: RightHandSides, node: Node, own: usize): void {
  const pivots = node.pivots;
  const groups = fours(pivots);
  const strips = stripsOf(node);
  const upperFirst = sides.upperFirst;
  const triangle = (upperFirst ? sides.factor.upper : sides.factor.lower) + node.factorOffset;
  const laneBytes = sides.laneBytes;
  const first = sides.lanes + own;
  const end = sides.lane(sides.count) + own;
  for (let side = 0; side < sides.count; side++) gather<T>(sides, side, node, sides.lane(side) + own);
  for (let s = 0; s < strips; s++) {
    const strip = stripAddress<T>(triangle, pivots, s);
    const depth = min(4 * s, pivots);
    for (let vector = first; vector !== end; vector += laneBytes) {
      subtractStripProduct<T>(vector + bytes<T>(4 * s), strip, depth, vector);
      if (s >= groups) continue;
      if (upperFirst) solveTile<T>(strip + bytes<T>(16 * s), vector + bytes<T>(4 * s));
      else solveUnitTile<T>(strip + bytes<T>(16 * s), vector + bytes<T>(4 * s));
    }
  }
  for (let vector = first; vector !== end; vector += laneBytes) {
    const lane = vector - own;
    const solution = lane + SOLUTION + bytes<T>(node.firstPivot);
    for (let k = 0; k < pivots; k++) setNumber<T>(solution, k, numberAt<T>(vector, k));
    const update = lane + sides.updates + bytes<T>(node.updateOffset);
    copy(update, vector + bytes<T>(4 * groups), bytes<T>(4 * (strips - groups)));
  }
}

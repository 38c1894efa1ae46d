// Adds the contribution blocks of a front's children to the front.
import { blockColumnAddress, blockColumnAddresses, leadingDimension } from "@spal/kernels/assembly/dense/block-columns";
import { bytes, fours } from "@spal/kernels/assembly/dense/layout";
import { Front, frontColumn } from "./front";
import { blockEntriesOf } from "./memory-plan";
import { countBelow, Node } from "./tree";

// @inline
function addNumber<T extends number>(to: usize, from: usize): void {
  store<T>(to, load<T>(to) + load<T>(from));
}

// @inline
function addFour<T>(to: usize, from: usize): void {
  v128.store(to, v128.add<T>(v128.load(to), v128.load(from)));
  if (sizeof<T>() === 8) v128.store(to, v128.add<T>(v128.load(to, 16), v128.load(from, 16)), 16);
}

// @inline
function addRow<T extends number>(
  row: i32,
  from: usize,
  stride: usize,
  to0: usize,
  to1: usize,
  to2: usize,
  to3: usize,
): void {
  const at = bytes<T>(row);
  addNumber<T>(to0 + at, from);
  addNumber<T>(to1 + at, from + stride);
  addNumber<T>(to2 + at, from + 2 * stride);
  addNumber<T>(to3 + at, from + 3 * stride);
}

/**
 * Adds the `rows` rows of one group of a block, from its diagonal down, to four columns of the parent. `from` and
 * `relative` point at the diagonal. A strip whose rows stay together is added by vectors.
 */
function addGroup<T extends number>(
  from: usize,
  stride: usize,
  relative: usize,
  rows: i32,
  to0: usize,
  to1: usize,
  to2: usize,
  to3: usize,
): void {
  for (let k = 0; k < min(rows, 3); k++) {
    const at = bytes<T>(load<i32>(relative));
    addNumber<T>(to0 + at, from);
    if (k > 0) addNumber<T>(to1 + at, from + stride);
    if (k > 1) addNumber<T>(to2 + at, from + 2 * stride);
    relative += 4;
    from += bytes<T>(1);
  }
  for (rows -= 3; rows > 0; ) {
    const row = load<i32>(relative);
    if (rows >= 4 && load<i32>(relative, 12) === row + 3) {
      const at = bytes<T>(row);
      addFour<T>(to0 + at, from);
      addFour<T>(to1 + at, from + stride);
      addFour<T>(to2 + at, from + 2 * stride);
      addFour<T>(to3 + at, from + 3 * stride);
      rows -= 4;
      relative += 16;
      from += bytes<T>(4);
    } else {
      addRow<T>(row, from, stride, to0, to1, to2, to3);
      rows -= 1;
      relative += 4;
      from += bytes<T>(1);
    }
  }
}

function addChild<T extends number>(
  front: Front,
  child: Node,
  triangle: i32,
  firstColumn: i32,
  lastColumn: i32,
  sink: usize,
): void {
  const relative = front.factor.tree.relative + child.borderOffset;
  const size = child.borderSize;
  const first = firstColumn === 0 ? 0 : countBelow(relative, size, firstColumn);
  const last = lastColumn === front.order ? size : countBelow(relative, size, lastColumn);
  if (first === last) return;
  const block = child.block + <usize>triangle * <usize>blockEntriesOf(child) * sizeof<T>();
  const shift = child.shift;
  // The columns are all in the panel, or all in the contribution block.
  const origin = firstColumn < front.split ? 0 : front.split;
  const matrix = frontColumn<T>(front, triangle, origin);
  for (let k = first & ~3; k < last; k += 4) {
    const columns = i32x4.sub(v128.load(relative + bytes<i32>(k)), i32x4.splat(origin));
    const counted = i32x4.add(i32x4.splat(k - first), i32x4(0, 1, 2, 3));
    // A column outside the range goes to `sink`, which is never read.
    const to = v128.bitselect(
      blockColumnAddresses<T>(matrix, front.order - origin, columns, front.node.shift),
      i32x4.splat(<i32>sink),
      i32x4.lt_u(counted, i32x4.splat(last - first)),
    );
    addGroup<T>(
      blockColumnAddress<T>(block, 4 * fours(size), k, shift) + bytes<T>(k),
      bytes<T>(leadingDimension(4 * fours(size), k, shift)),
      relative + bytes<i32>(k),
      size - k,
      i32x4.extract_lane(to, 0),
      i32x4.extract_lane(to, 1),
      i32x4.extract_lane(to, 2),
      i32x4.extract_lane(to, 3),
    );
  }
}

/** Adds all that the children have for columns `first` to `last` − 1 of one triangle, in the children's order. */
export function addChildren<T extends number>(front: Front, triangle: i32, first: i32, last: i32, sink: usize): void {
  const tree = front.factor.tree;
  for (let child = front.node.firstChild; child >= 0; child = tree.node(child).nextSibling) {
    addChild<T>(front, tree.node(child), triangle, first, last, sink);
  }
}

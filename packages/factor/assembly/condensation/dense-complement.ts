// The Schur complement S = R − L·D⁻¹·U as a full matrix, where few unknowns are kept. The leaves are summed in a fixed
// number of blocks, each with a matrix of its own, so that the result does not depend on the threads.
import { Pattern } from "../ordering/graph/pattern";
import { fill, Ints, Reals } from "../symbolic/memory";
import { CANCELLED, Split } from "./split";

// @inline
function subtractLeaf(split: Split, leaf: i32, sum: Reals): void {
  const upper = split.upper;
  const lower = split.lower;
  const index = upper.index;
  const value = upper.value;
  const first = upper.start[leaf];
  const inversePivot = split.inversePivot[leaf];
  for (let at = lower.start[leaf], stop = lower.end[leaf]; at < stop; at++) {
    const multiple = lower.value[at] * inversePivot;
    const row = sum.from(lower.index[at] * split.keptCount);
    for (let k = first, end = lower === upper ? at + 1 : upper.end[leaf]; k < end; k++)
      row[index[k]] -= multiple * value[k];
  }
}

/** A block kernel. Of a symmetric S it sums the lower triangle. */
export function accumulateDense(first: i32, last: i32, split: Split, blocks: i32, sums: Reals): void {
  const entries = split.keptCount * split.keptCount;
  for (let block = first; block < last; block++) {
    const sum = sums.from(block * entries);
    const end = i32((i64(block + 1) * split.leafCount) / blocks);
    fill(changetype<Ints>(sum), 2 * entries, 0);
    for (let leaf = i32((i64(block) * split.leafCount) / blocks); leaf < end; leaf++) subtractLeaf(split, leaf, sum);
  }
}

/** A block kernel over the rows of S, which adds up the blocks and R. */
export function finishDenseRows(first: i32, last: i32, split: Split, blocks: i32, sums: Reals, S: Pattern): void {
  const A = split.A;
  const size = split.keptCount;
  const place = split.place;
  const column = A.column;
  for (let row = first; row < last; row++) {
    const value = S.value.from(row * size);
    for (let j = 0; j < size; j++) {
      const at = split.lower === split.upper && j > row ? j * size + row : row * size + j;
      let sum: f64 = 0;
      for (let block = 0; block < blocks; block++) sum += sums[block * size * size + at];
      value[j] = sum;
      S.column[row * size + j] = j;
    }
    for (let i = split.kept(row), k = A.rowStart[i], end = A.rowStart[i + 1]; k < end; k++) {
      const j = column[k];
      if (place[j] >= 0) value[place[j]] += split.rowScale[i] * A.value[k] * split.columnScale[j];
    }
    for (let j = 0; j < size; j++) if (value[j] === 0 && j !== row) value[j] = CANCELLED;
    value[row] += split.shift[split.kept(row)];
    S.rowStart[row + 1] = (row + 1) * size;
  }
}

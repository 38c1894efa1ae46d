// The four blocks of a matrix that is still to be rearranged, written straight to the heap. An assembler stores zeros
// between components and in the rows of boundary conditions, often half of all entries, and these are left out.
import { inRanges, type Workspace } from "../../runtime/workspace";
import type { CsrArrays } from "../arrays";
import { type HeapMatrix, viewOf } from "../heap/heap-matrix";
import type { Partition } from "../partition";
import type { Source } from "./source";

/** The rows of the left and the right block that come from the rows of K in `order`. */
interface Strip {
  readonly order: Int32Array;
  readonly left: CsrArrays;
  readonly right: CsrArrays;
}

/** The new place of each column, as its number in the left blocks, or the complement of that in the right ones. */
function placesOf({ order, split }: Partition): Int32Array {
  const place = new Int32Array(order.length);
  for (let k = 0; k < order.length; k++) place[order[k]] = k < split ? k : ~(k - split);
  return place;
}

function countRows(
  K: CsrArrays,
  place: Int32Array,
  order: Int32Array,
  starts: Int32Array[],
  first: number,
  last: number,
): void {
  const { rowStart, column, value } = K;
  const [left, right] = starts;
  for (let row = first; row < last; row++) {
    let all = 0;
    let late = 0;
    for (let k = rowStart[order[row]], end = rowStart[order[row] + 1]; k < end; k++) {
      if (value[k] === 0) continue;
      all++;
      late += place[column[k]] >>> 31;
    }
    left[row + 1] = left[row] + all - late;
    right[row + 1] = right[row] + late;
  }
}

function moveRows(K: CsrArrays, place: Int32Array, signs: Int8Array, strip: Strip, first: number, last: number): void {
  const { rowStart, column, value } = K;
  const { column: leftColumn, value: leftValue } = strip.left;
  const { column: rightColumn, value: rightValue } = strip.right;
  let left = strip.left.rowStart[first];
  let right = strip.right.rowStart[first];
  for (let row = first; row < last; row++) {
    const i = strip.order[row];
    const sign = signs[i];
    for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) {
      if (value[k] === 0) continue;
      const j = place[column[k]];
      if (j >= 0) {
        leftColumn[left] = j;
        leftValue[left++] = sign * value[k];
      } else {
        rightColumn[right] = ~j;
        rightValue[right++] = sign * value[k];
      }
    }
  }
}

/** G is in the memory of `ownerOfG`, so that it can be given up by itself. */
export function partitionedSource(owner: Workspace, ownerOfG: Workspace, K: CsrArrays, partition: Partition): Source {
  const { order, split, rowSigns } = partition;
  const place = placesOf(partition);
  const parts = [order.subarray(0, split), order.subarray(split)];
  const blocks = parts.map((rows, I) => {
    const starts = parts.map(() => new Int32Array(rows.length + 1));
    inRanges(rows.length, (first, last) => countRows(K, place, rows, starts, first, last));
    const pair = starts.map((rowStart, J): HeapMatrix => {
      const [work, entries] = [I + J === 0 ? ownerOfG : owner, rowStart[rows.length]];
      const arrays = {
        rowStart: work.copy(rowStart),
        column: work.allocate(4 * entries),
        value: work.allocate(8 * entries),
      };
      return { rows: rows.length, columns: parts[J].length, entries, ...arrays };
    });
    const strip = { order: rows, left: viewOf(pair[0]), right: viewOf(pair[1]) };
    inRanges(rows.length, (first, last) => moveRows(K, place, rowSigns, strip, first, last));
    return pair;
  });
  const onHeapAt = (i: number, j: number): HeapMatrix => blocks[Number(i >= split)][Number(j >= split)];
  const cornerOf = (i: number): number => (i >= split ? split : 0);
  return {
    size: order.length,
    onHeapAt,
    blockAt: (i, j) => ({ ...viewOf(onHeapAt(i, j)), top: cornerOf(i), left: cornerOf(j) }),
  };
}

import { heap } from "../../runtime/heap";
import type { Workspace } from "../../runtime/workspace";
import type { Components } from "../components/components";
import type { HeapMatrix } from "../heap/heap-matrix";
import { type PlacedBlock, seek } from "../placed-blocks";
import type { Source } from "./source";

/** A rectangle of a matrix. */
export interface Region {
  readonly top: number;
  readonly left: number;
  readonly height: number;
  readonly width: number;
}

/** A region on the heap, in the form that assembly/matrix/blocked/block.ts describes. */
export interface StoredBlock extends Region {
  readonly address: number;
  /** The rows and entries that are stored, which are those of one copy. */
  readonly rows: number;
  readonly entries: number;
  /** f64[entries]. */
  readonly value: number;
}

/** Sets rowStart for every `stride`th row of a region. */
function measure(A: PlacedBlock, { top, left, width }: Region, stride: number, rowStart: Int32Array): void {
  for (let row = 0, i = top - A.top; row + 1 < rowStart.length; row++, i += stride) {
    rowStart[row + 1] = rowStart[row] + seek(A, i, left + width - A.left) - seek(A, i, left - A.left);
  }
}

function gather(
  A: PlacedBlock,
  region: Region,
  stride: number,
  to: Pick<PlacedBlock, "rowStart" | "column" | "value">,
) {
  const left = region.left - A.left;
  const { rowStart, column, value } = to;
  const { column: fromColumn, value: fromValue } = A;
  for (let row = 0, i = region.top - A.top; row + 1 < rowStart.length; row++, i += stride) {
    for (let at = rowStart[row], end = rowStart[row + 1], k = seek(A, i, left); at < end; at++, k++) {
      column[at] = fromColumn[k] - left;
      value[at] = fromValue[k];
    }
  }
}

function describe(
  owner: Workspace,
  region: Region,
  A: Omit<HeapMatrix, "columns">,
  components: Components,
): StoredBlock {
  const { rows, entries, rowStart, column, value } = A;
  const { count, nodeStride, componentStride } = components;
  const fields = Int32Array.of(
    rowStart,
    column,
    value,
    rows,
    region.top,
    region.left,
    count,
    nodeStride,
    componentStride,
  );
  return { ...region, address: owner.copy(fields), rows, entries, value };
}

/** Takes the memory for a region, or for its first copy if it repeats. `fill` then copies the entries. */
export function reserveBlock(
  owner: Workspace,
  source: Source,
  region: Region,
  components: Components,
): { stored: StoredBlock; fill(): void } {
  const { top, left, height, width } = region;
  const { count: copies, nodeStride } = components;
  const ready = copies === 1 ? source.onHeapAt?.(top, left) : undefined;
  if (ready !== undefined) return { stored: describe(owner, region, ready, components), fill() {} };
  const rows = height / copies;
  const rowStart = owner.zeros(4 * (rows + 1));
  const block = source.blockAt(top, left);
  // The leading rows of a block are copied as they lie, which is several times faster than entry by entry.
  const leading = block?.top === top && block.columns === width && nodeStride === 1;
  if (leading) heap.i32(rowStart, rows + 1).set(block.rowStart.subarray(0, rows + 1));
  else if (block !== undefined) measure(block, region, nodeStride, heap.i32(rowStart, rows + 1));

  const entries = heap.i32(rowStart, rows + 1)[rows];
  const [column, value] = [owner.allocate(4 * entries), owner.allocate(8 * entries)];

  function fill(): void {
    const A = source.blockAt(top, left);
    if (A === undefined) return;
    const to = {
      rowStart: heap.i32(rowStart, rows + 1),
      column: heap.i32(column, entries),
      value: heap.f64(value, entries),
    };
    if (leading) {
      to.column.set(A.column.subarray(0, entries));
      to.value.set(A.value.subarray(0, entries));
    } else {
      gather(A, region, nodeStride, to);
    }
  }
  return { stored: describe(owner, region, { rows, entries, rowStart, column, value }, components), fill };
}

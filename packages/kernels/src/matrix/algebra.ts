import { allocateRows, type CsrArrays, canonical, checkEntries, truncate } from "./arrays";

/** A + βB on the union of the two patterns. */
export function sum(A: CsrArrays, B: CsrArrays, beta: number): CsrArrays {
  const { rows, columns } = A;
  const rowStart = new Int32Array(rows + 1);
  const column = new Int32Array(A.column.length + B.column.length);
  const value = new Float64Array(column.length);
  for (let i = 0, a = 0, b = 0, to = 0; i < rows; i++) {
    const endA = A.rowStart[i + 1];
    const endB = B.rowStart[i + 1];
    for (; a < endA || b < endB; to++) {
      const columnA = a < endA ? A.column[a] : columns;
      const columnB = b < endB ? B.column[b] : columns;
      column[to] = Math.min(columnA, columnB);
      value[to] = (columnA <= columnB ? A.value[a++] : 0) + (columnB <= columnA ? beta * B.value[b++] : 0);
    }
    rowStart[i + 1] = to;
  }
  return truncate({ rows, columns, rowStart, column, value });
}

/** AB, row by row (Gustavson, 1978): one pass to count, one to accumulate. */
export function product(A: CsrArrays, B: CsrArrays): CsrArrays {
  const lengths = new Int32Array(A.rows + 1);
  const lastRow = new Int32Array(B.columns).fill(-1);
  for (let i = 0; i < A.rows; i++) {
    for (let a = A.rowStart[i]; a < A.rowStart[i + 1]; a++) {
      for (let b = B.rowStart[A.column[a]], end = B.rowStart[A.column[a] + 1]; b < end; b++) {
        if (lastRow[B.column[b]] !== i) lengths[i + 1]++;
        lastRow[B.column[b]] = i;
      }
    }
  }
  const C = allocateRows(A.rows, B.columns, lengths);
  const position = lastRow.fill(-1);
  for (let i = 0, next = 0; i < A.rows; i++) {
    for (let a = A.rowStart[i]; a < A.rowStart[i + 1]; a++) {
      for (let b = B.rowStart[A.column[a]], end = B.rowStart[A.column[a] + 1]; b < end; b++) {
        const j = B.column[b];
        if (position[j] < C.rowStart[i]) {
          position[j] = next;
          C.column[next++] = j;
        }
        C.value[position[j]] += A.value[a] * B.value[b];
      }
    }
  }
  return canonical(C);
}

/** Where each of consecutive parts starts, and where the last ends. */
export function offsets(sizes: readonly number[]): number[] {
  const starts = [0];
  for (const size of sizes) starts.push(starts[starts.length - 1] + size);
  return starts;
}

/** A grid of blocks, row by row. A missing block is zero. */
export type BlockGrid = readonly (readonly (CsrArrays | null | undefined)[])[];

/** Writes the matrix whose block (I, J) is blocks[I][J], of size heights[I] × widths[J], into `whole`. */
export function concatenate(
  blocks: BlockGrid,
  heights: readonly number[],
  widths: readonly number[],
  whole: CsrArrays,
): void {
  const left = offsets(widths);
  let row = 0;
  let to = 0;
  whole.rowStart[0] = 0;
  blocks.forEach((strip, I) => {
    for (let i = 0; i < heights[I]; i++) {
      for (let J = 0; J < strip.length; J++) {
        const A = strip[J];
        if (A) to = appendRow(A, i, left[J], whole, to);
      }
      whole.rowStart[++row] = to;
    }
  });
}

function appendRow(
  { rowStart, column, value }: CsrArrays,
  i: number,
  left: number,
  whole: CsrArrays,
  start: number,
): number {
  let to = start;
  for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++, to++) {
    whole.column[to] = left + column[k];
    whole.value[to] = value[k];
  }
  return to;
}

/** The size of the matrix that `concatenate` writes. */
export function measureGrid(
  blocks: BlockGrid,
  heights: readonly number[],
  widths: readonly number[],
): { rows: number; columns: number; entries: number } {
  const entries = blocks.flat().reduce((total, A) => total + (A?.value.length ?? 0), 0);
  return {
    rows: offsets(heights)[heights.length],
    columns: offsets(widths)[widths.length],
    entries: checkEntries(entries),
  };
}

/** Row k of the result is row rowList[k] of A. Column j of A becomes column newColumn[j], or is dropped at −1. */
export function select(A: CsrArrays, rowList: ArrayLike<number>, newColumn: Int32Array, columns: number): CsrArrays {
  const lengths = new Int32Array(rowList.length + 1);
  for (let i = 0; i < rowList.length; i++) {
    for (let k = A.rowStart[rowList[i]], end = A.rowStart[rowList[i] + 1]; k < end; k++) {
      if (newColumn[A.column[k]] >= 0) lengths[i + 1]++;
    }
  }
  const result = allocateRows(rowList.length, columns, lengths);
  for (let i = 0, to = 0; i < rowList.length; i++) {
    for (let k = A.rowStart[rowList[i]], end = A.rowStart[rowList[i] + 1]; k < end; k++) {
      const j = newColumn[A.column[k]];
      if (j < 0) continue;
      result.column[to] = j;
      result.value[to++] = A.value[k];
    }
  }
  return canonical(result);
}

// Assembly straight into compressed sparse rows, in time and memory proportional to the number of cells.
import type { Space } from "./space";

/** Compressed sparse rows with ascending columns. A CsrMatrix is one. */
export interface SparseRows {
  readonly rows: number;
  readonly columns: number;
  readonly rowStart: Int32Array;
  readonly column: Int32Array;
  readonly value: Float64Array;
}

/** The positions (i, j) at which test function i and trial function j share a cell. */
export interface Pattern {
  readonly test: Space;
  readonly trial: Space;
  readonly rowStart: Int32Array;
  readonly column: Int32Array;
}

/** The matrix of one cell, row by row: test functions down, trial functions across. The array may be reused. */
export type CellMatrix = (cell: number) => Float64Array;

/** An entry below this fraction of the largest is what rounding left of an exact zero, since all cells are alike. */
const CANCELLED = 256 * Number.EPSILON;

function accumulate(counts: Int32Array): void {
  for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
}

/** Unknown j belongs to the cells cell[start[j]] to cell[start[j + 1] − 1]. */
function cellsAround({ size, perCell, unknowns }: Space): { start: Int32Array; cell: Int32Array } {
  const start = new Int32Array(size + 1);
  for (let k = 0; k < unknowns.length; k++) start[unknowns[k] + 1]++;
  accumulate(start);
  const next = start.slice();
  const cell = new Int32Array(unknowns.length);
  for (let k = 0; k < unknowns.length; k++) cell[next[unknowns[k]]++] = Math.floor(k / perCell);
  return { start, cell };
}

export function createPattern(test: Space, trial: Space): Pattern {
  const { start, cell } = cellsAround(trial);
  const { perCell, unknowns } = test;

  // Appends each column j to the rows that it meets, or only counts. As j ascends, no row needs sorting.
  function sweep(next: Int32Array, column?: Int32Array): void {
    const lastColumn = new Int32Array(test.size).fill(-1);
    for (let j = 0; j < trial.size; j++) {
      for (let c = start[j]; c < start[j + 1]; c++) {
        for (let k = cell[c] * perCell, end = k + perCell; k < end; k++) {
          const i = unknowns[k];
          if (lastColumn[i] === j) continue;
          lastColumn[i] = j;
          if (column) column[next[i]] = j;
          next[i]++;
        }
      }
    }
  }

  const rowStart = new Int32Array(test.size + 1);
  sweep(rowStart.subarray(1));
  accumulate(rowStart);
  const column = new Int32Array(rowStart[test.size]);
  sweep(rowStart.slice(), column);
  return { test, trial, rowStart, column };
}

/** The sum of the cells' matrices. Entries that cancel are stored as exact zeros. */
export function assemble(pattern: Pattern, cellMatrix: CellMatrix): SparseRows {
  const { test, trial, rowStart, column } = pattern;
  const value = new Float64Array(column.length);
  const position = new Int32Array(trial.size);
  const cells = test.unknowns.length / test.perCell;
  for (let cell = 0; cell < cells; cell++) addCell(pattern, cell, cellMatrix(cell), position, value);
  clearCancelled(value);
  return { rows: test.size, columns: trial.size, rowStart, column, value };
}

function addCell(pattern: Pattern, cell: number, local: Float64Array, position: Int32Array, value: Float64Array): void {
  const { test, trial, rowStart, column } = pattern;
  const { perCell, unknowns } = trial;
  for (let a = 0; a < test.perCell; a++) {
    const i = test.unknowns[cell * test.perCell + a];
    for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) position[column[k]] = k;
    for (let b = 0; b < perCell; b++) value[position[unknowns[cell * perCell + b]]] += local[a * perCell + b];
  }
}

function clearCancelled(value: Float64Array): void {
  let largest = 0;
  for (let k = 0; k < value.length; k++) {
    if (Math.abs(value[k]) > largest) largest = Math.abs(value[k]);
  }
  for (let k = 0; k < value.length; k++) {
    if (Math.abs(value[k]) < CANCELLED * largest) value[k] = 0;
  }
}

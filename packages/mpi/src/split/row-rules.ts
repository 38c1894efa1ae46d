// The tests of one row, as in assembly/input of @spal/solvers, which gives their reasons. Here the rows have ghosts.
import { type RowSurvey, UNCOUPLED } from "@spal/solvers/engine";

export const NEGLIGIBLE = 1e-6;
const DENSE = 8;

export function surveyRows(K: RowSurvey["K"], rows: number): RowSurvey {
  const { rowStart, column, value } = K;
  const [diagonal, strongest] = [new Float64Array(rows), new Int32Array(rows).fill(UNCOUPLED)];
  for (let i = 0; i < rows; i++) {
    let largest = 0;
    for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) {
      if (column[k] === i) {
        diagonal[i] = value[k];
      } else if (Math.abs(value[k]) > largest) {
        largest = Math.abs(value[k]);
        strongest[i] = k;
      }
    }
  }
  return { K, diagonal, strongest };
}

export function hasNegligibleDiagonal({ K, diagonal, strongest }: RowSurvey, i: number): boolean {
  const own = Math.abs(diagonal[i]);
  if (own === 0) return true;
  const { rowStart, column, value } = K;
  if (strongest[i] === UNCOUPLED || own >= NEGLIGIBLE * Math.abs(value[strongest[i]])) return false;
  for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
    const entry = Math.abs(value[k]);
    if (own >= NEGLIGIBLE * entry) continue;
    const other = Math.abs(diagonal[column[k]]);
    if (other > own && own / entry < NEGLIGIBLE * (entry / other)) return true;
  }
  return false;
}

export const isDenseRow = (length: number, mean: number, rows: number): boolean =>
  length > DENSE * mean && length * length > rows;

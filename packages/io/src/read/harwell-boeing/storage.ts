import { CsrMatrix } from "@spal/kernels";
import { refuse } from "../../errors";
import { checkSparseShape, LIMITS } from "../../limits";
import type { Lines } from "../../text/lines";
import { type Symmetry, Triplets } from "../triplets";
import { type FortranFormat, readNumbers } from "./fortran";

/** List j is index[start[j]] to index[start[j + 1] − 1], all 0-based: the rows of a column or the variables of an element. */
export interface IndexLists {
  start: Float64Array;
  index: Float64Array;
}

export interface Sizes {
  rows: number;
  /** Columns, or elements. */
  lists: number;
  indices: number;
}

export async function readIndexLists(
  lines: Lines,
  formats: readonly FortranFormat[],
  { rows, lists, indices }: Sizes,
): Promise<IndexLists> {
  const lineOf = (first: number, k: number, format: FortranFormat) => ({
    line: first + Math.floor(k / format.later.length),
  });
  const startLine = lines.line + 1;
  const start = await readNumbers(lines, formats[0], lists + 1, "pointers");
  for (let j = 0; j <= lists; j++) {
    start[j]--;
    const rises = j === 0 ? start[j] === 0 : Number.isInteger(start[j]) && start[j] >= start[j - 1];
    if (rises && (j < lists || start[j] === indices)) continue;
    refuse(
      `The pointers must rise from 1 to ${indices + 1}, but pointer ${j + 1} is ${start[j] + 1}.`,
      lineOf(startLine, j, formats[0]),
    );
  }
  const indexLine = lines.line + 1;
  const index = await readNumbers(lines, formats[1], indices, "indices");
  for (let k = 0; k < indices; k++) {
    index[k]--;
    if (Number.isInteger(index[k]) && index[k] >= 0 && index[k] < rows) continue;
    refuse(`The row index ${index[k] + 1} is not between 1 and ${rows}.`, lineOf(indexLine, k, formats[1]));
  }
  return { start, index };
}

/** With no values, a pattern of ones. */
export function assembleColumns(
  { start, index }: IndexLists,
  value: Float64Array | undefined,
  rows: number,
  symmetry: Symmetry,
): CsrMatrix {
  const entries = new Triplets(index.length);
  for (let j = 0; j + 1 < start.length; j++) {
    for (let k = start[j]; k < start[j + 1]; k++) entries.push(index[k], j, value?.[k] ?? 1);
  }
  return entries.toMatrix(rows, start.length - 1, symmetry);
}

/** Adds up dense element matrices. Each is stored by columns: whole, or only its lower triangle. */
export function assembleElements(
  { start, index }: IndexLists,
  value: Float64Array | undefined,
  order: number,
  symmetry: Symmetry,
): CsrMatrix {
  let count = 0;
  for (let e = 0; e + 1 < start.length; e++) count += (start[e + 1] - start[e]) ** 2;
  const stored = {
    general: count,
    symmetric: (count + index.length) / 2,
    "skew-symmetric": (count - index.length) / 2,
  }[symmetry];
  if (value !== undefined && value.length !== stored) {
    refuse(`The elements have ${stored} values, but the header announces ${value.length}.`);
  }
  if (value === undefined && count > LIMITS.emptyDimension + LIMITS.entriesPerElementIndex * index.length) {
    refuse(`The pattern's elements would make ${count} entries, which is beyond the limit for a file of this size.`);
  }
  checkSparseShape(order, order, count);
  const entries = new Triplets(count);
  const sign = symmetry === "skew-symmetric" ? -1 : 1;
  for (let e = 0, k = 0; e + 1 < start.length; e++) {
    for (let b = start[e]; b < start[e + 1]; b++) {
      for (let a = symmetry === "general" ? start[e] : sign < 0 ? b + 1 : b; a < start[e + 1]; a++, k++) {
        entries.push(index[a], index[b], value?.[k] ?? 1);
        if (symmetry !== "general" && a !== b) entries.push(index[b], index[a], sign * (value?.[k] ?? 1));
      }
    }
  }
  const sum = entries.toMatrix(order, order);
  return value === undefined ? CsrMatrix.fromCsr({ ...sum, value: sum.value.map(Math.sign) }) : sum;
}

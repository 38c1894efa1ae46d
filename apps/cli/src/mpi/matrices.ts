// Matrices of which each rank reads its own range of bytes, and then gets its own rows.
import type { Entries, MatrixFile, Variable } from "@spal/io/node";
import type { CsrMatrix, World } from "@spal/mpi";
import { refuseFile, type Sourced } from "../files/reader";
import { formatMatrix } from "../terminal/format";
import type { Row } from "../terminal/page";
import { sumOverRanks } from "./own-system";

/** The matrix of a file that can be read in parts. */
export async function findDivisible(file: MatrixFile): Promise<Sourced<Variable>> {
  const value = file.format === "matrix-market" ? await file.findMatrix() : undefined;
  if (value?.kind === "other") await file.matrix();
  if (value?.kind === "sparse") return { value, source: file.name };
  const reason = "With --mpi, no rank holds a whole matrix, and only one kind of file can be read in parts.";
  return refuseFile(file.name, `${reason} Save the matrix in Matrix Market coordinate format.`);
}

/** For a file that `findDivisible` has passed. */
export const readPart = async (world: World, file: MatrixFile): Promise<Entries> => (await file.part(world)) as Entries;

/** The entries of the rows from `first` to before `end` whose column passes the test. */
export function countEntries(
  { rowStart, column }: CsrMatrix,
  first: number,
  end: number,
  test: (j: number) => boolean,
) {
  let count = 0;
  for (let k = rowStart[first]; k < rowStart[end]; k++) count += Number(test(column[k]));
  return count;
}

/** A line of the report, for a matrix of which this rank has `entries`. */
export function describeMatrix(world: World, name: string, { source, value }: Sourced<Variable>, entries: number): Row {
  return [name, `${source} (${formatMatrix({ ...value, entries: sumOverRanks(world, entries) })})`];
}

// Vectors of which each rank has some rows: from files, and into another numbering.
import type { Entries } from "@spal/io/node";
import type { CsrMatrix } from "@spal/mpi";
import { type Reader, readColumns, type Sourced, variableFor } from "../files/reader";
import type { Ranks } from "./ranks";

/** More columns than this are left to the reader of one process, which has a limit of its own. */
const MOST_COLUMNS = 1000;

export function toColumns({ rows, columns, rowStart, column, value }: CsrMatrix): Float64Array[] {
  const vectors = Array.from({ length: columns }, () => new Float64Array(rows));
  for (let i = 0; i < rows; i++) for (let k = rowStart[i]; k < rowStart[i + 1]; k++) vectors[column[k]][i] = value[k];
  return vectors;
}

export const transposed = ({ rows, columns, row, column, value }: Entries): Entries => ({
  rows: columns,
  columns: rows,
  row: column,
  column: row,
  value,
});

/**
 * The rows `own` of the vectors of `length` in a file. Matrix Market and .npy are read in parts, and any other format whole.
 * `role` is the likely name of the variable.
 */
export async function readOwnColumns(
  { mpi, world }: Ranks,
  reader: Reader,
  path: string,
  { length, own, role }: { length: number; own: { first: number; count: number }; role?: string },
): Promise<Sourced<Float64Array[]>> {
  const file = await world.together(() => reader.open(path, "vectors"));
  const [{ rows = 0, columns = 0 } = {}] = file.variables;
  const count = rows === length ? columns : columns === length ? rows : 0;
  const part = count > 0 && count <= MOST_COLUMNS && file.selected === undefined ? await file.part(world) : undefined;
  if (part !== undefined) {
    const entries = rows === length ? part : transposed(part);
    const value = toColumns(mpi.assemble(world, entries, { ownRows: own.count, name: file.name }));
    return { value, source: file.name };
  }
  const { value, source } = await world.together(() => readColumns(file, length, variableFor(file, role)));
  return { value: value.map((whole) => whole.slice(own.first, own.first + own.count)), source };
}

/** Sends this rank's k-th row of the vectors to the global index to[k]. It then has `ownRows`, or an even share. */
export function permute(
  { mpi, world }: Ranks,
  vectors: readonly ArrayLike<number>[],
  to: ArrayLike<number>,
  rows: number,
  ownRows?: number,
): Float64Array[] {
  const column = new Int32Array(to.length);
  return vectors.flatMap((value) =>
    toColumns(mpi.assemble(world, { rows, columns: 1, row: to, column, value }, { ownRows })),
  );
}

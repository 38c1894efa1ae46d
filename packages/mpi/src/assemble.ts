import { CsrMatrix, check, InputError, type TripletInput } from "@spal/kernels";
import { Ownership } from "./rows/ownership";
import { type Numbers, startsOf } from "./world/communicator";
import { checkSame, together } from "./world/together";
import { communicatorOf, type World } from "./world/world";

export interface AssembleOptions {
  /** How many rows this rank is to have. Default: its even share, as `world.share` gives it. */
  ownRows?: number;
  /** What an error calls the matrix. */
  name?: string;
}

/** One process would name the row by its place among this rank's. */
function inGlobalTerms(error: unknown, name: string, first: number): unknown {
  if (!(error instanceof InputError)) return error;
  const message = error.message.replace(/row (\d+)/, (_, row) => `row ${first + Number(row)}`);
  return new InputError("entries", `${name} (counting from 0): ${message}`);
}

/**
 * This rank's rows of a matrix of which any rank may give any entries, in global indices. Repeated entries add up, as
 * those of the elements on either side of a cut do. All ranks call it together.
 */
export function assemble(world: World, entries: TripletInput, options: AssembleOptions = {}): CsrMatrix {
  const communicator = communicatorOf(world);
  const { ownRows, name } = together(communicator, () => {
    check.keys("options", options, ["ownRows", "name"]);
    check.finiteArray("value", entries?.value);
    check.indexArray("row", entries.row, check.integer("rows", entries.rows), entries.value.length);
    check.indexArray("column", entries.column, check.integer("columns", entries.columns), entries.value.length);
    const { ownRows = world.share(entries.rows).count, name = "The matrix" } = options;
    return { ownRows: check.integer("ownRows", ownRows), name };
  });
  const { rows, columns, row, column, value } = entries;
  checkSame(communicator, "The shape", [rows, columns]);
  const ownership = new Ownership(communicator, ownRows);
  together(communicator, () => {
    if (ownership.total !== rows) check.refuse("The sum of ownRows", `${rows}, the number of rows`, ownership.total);
  });

  const counts = new Int32Array(communicator.size);
  for (let k = 0; k < row.length; k++) counts[ownership.ownerOf(row[k])]++;
  function send<Values extends Numbers>(given: ArrayLike<number>, sorted: Values): Values {
    const next = startsOf(counts);
    for (let k = 0; k < given.length; k++) sorted[next[ownership.ownerOf(row[k])]++] = given[k];
    return communicator.exchange({ values: sorted, counts }).values;
  }
  const values = new Float64Array(value.length);
  const indices = new Int32Array(values.buffer, 0, value.length);
  const own = { row: send(row, indices), column: send(column, indices), value: send(value, values) };
  for (let k = 0; k < own.row.length; k++) own.row[k] -= ownership.first;
  return together(communicator, () => {
    try {
      return CsrMatrix.fromTriplets({ rows: ownRows, columns, ...own });
    } catch (error) {
      throw inGlobalTerms(error, name, ownership.first);
    }
  });
}

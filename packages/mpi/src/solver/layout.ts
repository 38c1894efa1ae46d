import { CsrMatrix, check, InputError } from "@spal/kernels";
import { partition } from "../partition/partition";
import { DividedMatrix } from "../rows/divided-matrix";
import { Ownership } from "../rows/ownership";
import type { Communicator } from "../world/communicator";
import { together } from "../world/together";
import { Arrangement } from "./arrangement";
import type { DistributedMatrix } from "./input";
import { flagMultipliers, rowSigns } from "./split";

/** A caller's matrix in the form that the methods work on. */
export interface Layout {
  readonly K: DividedMatrix;
  readonly arrangement: Arrangement;
  /** For each of the caller's own rows, the sign that it has been given. */
  readonly signs: Float64Array;
}

export function layOut(communicator: Communicator, matrix: DistributedMatrix, repartition: boolean): Layout {
  together(communicator, () => {
    if (!(matrix?.K instanceof CsrMatrix)) check.refuse("K", "a CsrMatrix with this rank's rows", matrix?.K);
  });
  const { K: rows, multipliers } = matrix;
  const ownership = new Ownership(communicator, rows.rows);
  together(communicator, () => {
    if (rows.columns === ownership.total) return;
    const message = `K must have a column for each of the ${ownership.total} rows of all ranks, but has ${rows.columns}.`;
    throw new InputError("K", message);
  });
  const given = new DividedMatrix(ownership, rows);
  const flags = together(communicator, () => flagMultipliers(given, multipliers));
  const isMultiplier = given.withGhosts(flags);
  const signs = rowSigns(given, isMultiplier);
  const destination =
    repartition && communicator.size > 1
      ? partition(given, isMultiplier)
      : new Int32Array(rows.rows).fill(communicator.rank);
  const arrangement = new Arrangement(ownership, destination, flags);
  return { K: arrangement.matrix(given, signs), arrangement, signs };
}

import type { MatrixFile, Variable } from "@spal/io/node";
import type { DistributedMatrix, World } from "@spal/mpi";
import { refuseFile, type Sourced } from "../files/reader";
import type { Row } from "../terminal/page";

/** The whole shape of a stored matrix, with the number of its entries that this rank has. */
export interface StoredPart extends Sourced<{ rows: number; columns: number; entries: number }> {
  readonly name: string;
}

/** One rank's rows of the system. */
export interface Share {
  readonly equation: string;
  readonly matrix: DistributedMatrix;
  readonly stored: readonly StoredPart[];
  readonly rightHandSides: readonly Float64Array[];
  readonly rightHandSideSource: string;
  /** Where all but the matrices came from. */
  readonly origins: readonly Row[];
}

/** The matrix of a file that can be read a few rows at a time. */
export async function findDivisible(file: MatrixFile): Promise<Sourced<Variable>> {
  const value = file.format === "matrix-market" ? await file.findMatrix() : undefined;
  if (value !== undefined && value.kind !== "dense") return { value, source: file.name };
  const reason = "With --mpi, no rank holds a whole matrix, and only one kind of file can be read in parts.";
  return refuseFile(file.name, `${reason} Save the matrix in Matrix Market coordinate format.`);
}

/** This rank's entries of a vector over all the unknowns. */
export function ownPart(world: World, whole: Float64Array): Float64Array {
  const { first, count } = world.share(whole.length);
  return whole.slice(first, first + count);
}

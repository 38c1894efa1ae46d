import { FileError, type MatrixFile } from "@spal/io/node";
import { findSplit, prepare, solve } from "@spal/solvers";
import { readMultipliers } from "../files/multipliers";
import { type Reader, readColumns, readMatrix, refuseFile, type Sourced } from "../files/reader";
import { formatMatrix, formatShape } from "../terminal/format";
import { formatSplit, formatUnknowns } from "../terminal/split";
import type { SystemFlags } from "./flags";
import { describeRightHandSides, ONES, rowSums, type System, solveEach, timed } from "./system";

async function readStoredWithMatrix(file: MatrixFile, size: number): Promise<Sourced<Float64Array[]> | undefined> {
  const stored = await file.findRightHandSide().catch((error) => {
    if (!(error instanceof FileError) || error.option !== "variable") throw error;
    return refuseFile(file.name, `${error.reason} Name one with --rhs ${file.name}:VARIABLE.`);
  });
  return stored && readColumns(file, size, stored.name);
}

export function checkSquare(source: string, K: { rows: number; columns: number }): void {
  if (K.rows === K.columns) return;
  refuseFile(source, `K must be square, but is ${formatShape(K)}. If this is one block, give it as --B, with --G.`);
}

/** `spal solve FILE`. */
export async function readAssembledSystem(reader: Reader, file: MatrixFile, flags: SystemFlags): Promise<System> {
  const { value: K, source } = await readMatrix(file);
  checkSquare(source, K);
  const given =
    flags.rhs === undefined ? undefined : await readColumns(await reader.open(flags.rhs, "vectors"), K.rows);
  const stored = given ? undefined : await readStoredWithMatrix(file, K.rows);
  const b = given ?? stored ?? { value: [rowSums(K)], source: ONES };
  const named = await readMultipliers(reader, flags.multipliers, K.rows);
  const [split, arrangingSeconds] = timed(() => findSplit({ K, multipliers: named?.multipliers }));
  const matrix = { K, multipliers: split.multipliers };
  const [n, m] = [split.primal.length, split.multipliers.length];
  return {
    equation: "K z = b",
    origins: [
      ["K", `${source} (${formatMatrix(K)})`],
      describeRightHandSides("b", b.source, b.value.length, stored && "stored with K"),
      ["unknowns", formatUnknowns(n, m)],
      ["split", formatSplit(split, named?.description)],
    ],
    n,
    m,
    rightHandSides: b.value,
    rightHandSideSource: b.source,
    arrangingSeconds,
    solve: (tasks, options) =>
      solveEach(
        tasks,
        (task) => solve({ ...matrix, ...task }, options),
        () => prepare(matrix, options),
      ),
  };
}

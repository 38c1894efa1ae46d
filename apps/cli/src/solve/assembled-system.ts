import type { MatrixFile } from "@spal/io/node";
import type { CsrMatrix } from "@spal/kernels";
import { findSplit, prepare, solve } from "@spal/solvers";
import { describeEmptiness } from "../files/emptiness";
import { readMultipliers } from "../files/multipliers";
import { findVariable, type Reader, readColumns, readMatrix, refuseFile } from "../files/reader";
import { formatMatrix, formatShape } from "../terminal/format";
import type { Row } from "../terminal/page";
import { formatSplit, formatUnknowns } from "../terminal/split";
import { joinParts, type RightHandSides } from "./block-system";
import type { SystemFlags } from "./flags";
import { asksForOnes, type Columns, explainOnes, readBesideMatrix } from "./stored-sides";
import { describeRightHandSides, ONES, rowSums, type System, solveEach, timed } from "./system";

/** Variables `f` and `g` whose lengths add up to the order of K. */
async function readParts(file: MatrixFile, size: number): Promise<RightHandSides | undefined> {
  const [n, m] = ["f", "g"].map((name) => {
    const { rows = 0, columns = 0 } = findVariable(file, name) ?? {};
    return rows === 1 ? columns : rows;
  });
  if (n === 0 || m === 0 || n + m !== size) return undefined;
  const parts = joinParts(await readColumns(file, n, "f"), await readColumns(file, m, "g"), { n, m });
  return { ...parts, origins: [describeRightHandSides("b", parts.source, parts.value.length, "stored with K")] };
}

async function readRightHandSides(
  reader: Reader,
  file: MatrixFile,
  K: CsrMatrix,
  rhs?: string,
): Promise<RightHandSides> {
  const described = (b: Columns, note?: string) => ({
    ...b,
    origins: [describeRightHandSides("b", b.source, b.value.length, note)],
  });
  const ones = (origin: Row) => ({ value: [rowSums(K)], source: ONES, origins: [origin] });
  if (asksForOnes(rhs)) return ones(["b", ONES]);
  if (rhs !== undefined) return described(await readColumns(await reader.open(rhs, "vectors"), K.rows));
  const stored = await readBesideMatrix(file, K.rows);
  if (stored !== undefined) return described(stored, "stored with K");
  return (await readParts(file, K.rows)) ?? ones(explainOnes(reader, [file], K.rows, "b"));
}

export function checkSquare(source: string, K: { rows: number; columns: number }): void {
  if (K.rows === K.columns) return;
  refuseFile(source, `K must be square, but is ${formatShape(K)}. If this is one block, give it as --B, with --G.`);
}

/** `spal solve FILE`. */
export async function readAssembledSystem(reader: Reader, file: MatrixFile, flags: SystemFlags): Promise<System> {
  const { value: K, source } = await readMatrix(file, undefined, { square: true });
  checkSquare(source, K);
  const emptiness = describeEmptiness(K.rows, [K]);
  if (emptiness !== undefined) refuseFile(source, emptiness);
  const b = await readRightHandSides(reader, file, K, flags.rhs);
  const named = await readMultipliers(reader, flags.multipliers, K.rows);
  const [split, arrangingSeconds] = timed(() => findSplit({ K, multipliers: named?.multipliers }));
  const matrix = { K, multipliers: split.multipliers };
  const [n, m] = [split.primal.length, split.multipliers.length];
  return {
    equation: "K z = b",
    origins: [
      ["K", `${source} (${formatMatrix(K)})`],
      ...b.origins,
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

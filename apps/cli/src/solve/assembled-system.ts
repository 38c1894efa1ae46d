import type { MatrixFile } from "@spal/io/node";
import type { CsrMatrix } from "@spal/kernels";
import { findSplit, prepare, solve } from "@spal/solvers";
import { describeEmptiness } from "../files/emptiness";
import { readMultipliers } from "../files/multipliers";
import { findVariable, mirror, type Reader, readColumns, readMatrix, refuseFile } from "../files/reader";
import { formatMatrix, formatShape, listed } from "../terminal/format";
import { formatSplit, formatUnknowns } from "../terminal/split";
import { joinParts } from "./block-system";
import type { SystemFlags } from "./flags";
import { asksForOnes, asOnes, type Columns, explainOnes, type RightHandSides, readBesideMatrix } from "./stored-sides";
import { columnSums, describeRightHandSides, orient, rowSums, type System, solveEach, timed } from "./system";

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
  flags: SystemFlags,
): Promise<RightHandSides> {
  const { rhs } = flags;
  const described = (b: Columns, note?: string) => ({
    ...b,
    origins: [describeRightHandSides("b", b.source, b.value.length, note)],
  });
  const ones = (reason?: string) => asOnes(flags.transpose ? columnSums(K) : rowSums(K), "b", flags, reason);
  if (asksForOnes(rhs)) return ones();
  if (rhs !== undefined) return described(await readColumns(await reader.open(rhs, "vectors"), K.rows));
  const stored = await readBesideMatrix(file, K.rows);
  if (stored !== undefined) return described(stored, "stored with K");
  return (await readParts(file, K.rows)) ?? ones(explainOnes(reader, [file], K.rows));
}

export function checkSquare(source: string, K: { rows: number; columns: number }): void {
  if (K.rows === K.columns) return;
  refuseFile(source, `K must be square, but is ${formatShape(K)}. If this is one block, give it as --B, with --G.`);
}

/** `spal solve FILE`. */
export async function readAssembledSystem(reader: Reader, file: MatrixFile, flags: SystemFlags): Promise<System> {
  const stored = await readMatrix(file, undefined, { square: true });
  const { source } = stored;
  checkSquare(source, stored.value);
  const emptiness = describeEmptiness(stored.value.rows, [stored.value]);
  if (emptiness !== undefined) refuseFile(source, emptiness);
  const { value: K } = flags.symmetric ? mirror(stored) : stored;
  const b = await readRightHandSides(reader, file, K, flags);
  const named = await readMultipliers(reader, flags.multipliers, K.rows);
  const [split, arrangingSeconds] = timed(() => findSplit({ K, multipliers: named?.multipliers }));
  const matrix = { K, multipliers: split.multipliers };
  const [n, m] = [split.primal.length, split.multipliers.length];
  return {
    equation: orient("K z = b", flags),
    origins: [
      ["K", `${source} (${listed(formatMatrix(K), flags.symmetric && "mirrored")})`],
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

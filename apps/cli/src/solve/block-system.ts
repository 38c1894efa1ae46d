import type { MatrixFile } from "@spal/io/node";
import { type BlockRightHandSide, prepare, solve } from "@spal/solvers";
import {
  arrangeBlocks,
  type BlockFiles,
  type BlockLayout,
  type Blocks,
  layOutBlocks,
  type StoredBlocks,
  stack,
} from "../files/blocks";
import { findVariable, mirror, type Reader, readColumns, readColumnsAs } from "../files/reader";
import { UsageError } from "../status";
import { counted, formatMatrix } from "../terminal/format";
import type { Row } from "../terminal/page";
import { formatUnknowns } from "../terminal/split";
import type { SystemFlags } from "./flags";
import {
  asksForOnes,
  asOnes,
  type Columns,
  explainOnes,
  hasLength,
  type RightHandSides,
  readStacked,
  refusePassedOver,
} from "./stored-sides";
import {
  columnSums,
  describeRightHandSides,
  orient,
  rowSums,
  type System,
  solveEach,
  type Task,
  timed,
} from "./system";

export const blockEquation = ({ notation }: BlockLayout): string => `${notation} (x, y) = (f, g)`;

export function blockSolver(blocks: Blocks): System["solve"] {
  const n = blocks.G.rows;
  const divide = ({ b, initialGuess, ...others }: Task): BlockRightHandSide => ({
    ...others,
    f: b.subarray(0, n),
    g: b.subarray(n),
    ...(initialGuess && { initialGuess: { x: initialGuess.subarray(0, n), y: initialGuess.subarray(n) } }),
  });
  return function* (tasks, options) {
    const results = solveEach(
      tasks.map(divide),
      (input) => solve({ ...blocks, ...input }, options),
      () => prepare(blocks, options),
    );
    for (const result of results) yield { ...result, z: stack(result.x, result.y) };
  };
}

/** K·1, or Kᵀ·1. Transposing K moves the sign from the lower left block to the upper right one. */
function timesOnes({ G, B, C, form }: Blocks, transpose: boolean | undefined): Float64Array {
  const sums = transpose ? columnSums : rowSums;
  const sign = form === "skew" ? -1 : 1;
  const [upper, lower] = transpose ? [sign, 1] : [1, sign];
  const [ofB, ofC] = [rowSums(B), C && sums(C)];
  return stack(
    sums(G).map((sum, i) => sum + upper * ofB[i]),
    columnSums(B).map((sum, i) => lower * sum + (ofC?.[i] ?? 0)),
  );
}

/** For --symmetric, which says nothing of the form. */
function mirrorBlocks({ G, B, C }: StoredBlocks, { form }: BlockLayout, flags: SystemFlags): StoredBlocks {
  if (form === "skew" && flags.form === undefined) {
    throw new UsageError(
      "With blocks, --symmetric only mirrors G and C. Give --form symmetric for [G B; Bᵀ C] or --form skew for [G B; −Bᵀ C].",
    );
  }
  return { G: mirror(G), B, C: C && mirror(C) };
}

export const asStacked = (b: Columns, note?: string): RightHandSides => ({
  ...b,
  origins: [describeRightHandSides("(f, g)", b.source, b.value.length, note)],
});

/** A part that is missing is zero. */
export function joinParts(
  f: Columns | undefined,
  g: Columns | undefined,
  { n, m }: Pick<BlockLayout, "n" | "m">,
  note?: string,
): RightHandSides {
  const count = (f ?? g)?.value.length ?? 0;
  if (g !== undefined && g.value.length !== count) {
    throw new UsageError(`f has ${counted(count, "column")}, but g has ${g.value.length}.`);
  }
  const describe = (label: string, part: Columns | undefined): Row =>
    part ? describeRightHandSides(label, part.source, count, note) : [label, "0, since it was not given"];
  return {
    value: Array.from({ length: count }, (_, k) =>
      stack(f?.value[k] ?? new Float64Array(n), g?.value[k] ?? new Float64Array(m)),
    ),
    source: `(${f?.source ?? 0}, ${g?.source ?? 0})`,
    origins: [describe("f", f), describe("g", g)],
  };
}

/** Gives nothing if neither the flags nor the file of G have a right-hand side. */
export async function readRightHandSides(
  reader: Reader,
  flags: SystemFlags,
  layout: BlockLayout,
  fileOfG: MatrixFile,
): Promise<RightHandSides | undefined> {
  const { n, m } = layout;
  if (flags.rhs !== undefined) return asStacked(await readColumns(await reader.open(flags.rhs, "vectors"), n + m));
  if (flags.f !== undefined || flags.g !== undefined) {
    const f = flags.f === undefined ? undefined : await readColumnsAs(reader, flags.f, "f", n);
    const g = flags.g === undefined ? undefined : await readColumnsAs(reader, flags.g, "g", m);
    return joinParts(f, g, layout);
  }
  const [hasF, hasG] = [hasLength(findVariable(fileOfG, "f"), n), hasLength(findVariable(fileOfG, "g"), m)];
  const stacked = hasF ? undefined : await readStacked(fileOfG, n + m);
  if (stacked !== undefined) return asStacked(stacked, "stored with G");
  if (!hasF && !hasG) return undefined;
  // Where one part fits, the other must fit too.
  const f = findVariable(fileOfG, "f") && (await readColumns(fileOfG, n, "f"));
  const g = findVariable(fileOfG, "g") && (await readColumns(fileOfG, m, "g"));
  // Beside a lone g, a b may well be the first part.
  if (f === undefined) refusePassedOver(reader, fileOfG, n + m);
  return joinParts(f, g, layout, "stored with G");
}

/** `spal solve --G FILE --B FILE`, or a workspace that holds the blocks. */
export async function readBlockSystem(
  reader: Reader,
  inFiles: StoredBlocks,
  files: Pick<BlockFiles, "G" | "B">,
  flags: SystemFlags,
): Promise<System> {
  const layout = layOutBlocks(inFiles, flags.form);
  const stored = flags.symmetric ? mirrorBlocks(inFiles, layout, flags) : inFiles;
  const { n, m } = layout;
  const [blocks, arrangingSeconds] = timed(() => arrangeBlocks(stored, layout));
  const ones = (reason?: string) => asOnes(timesOnes(blocks, flags.transpose), "(f, g)", flags, reason);
  const b = asksForOnes(flags.rhs)
    ? ones()
    : ((await readRightHandSides(reader, flags, layout, files.G)) ??
      ones(explainOnes(reader, [files.G, files.B], n + m)));
  const describe = (name: keyof StoredBlocks): Row =>
    stored[name] && [name, `${stored[name].source} (${formatMatrix(stored[name].value)})`];
  return {
    equation: orient(blockEquation(layout), flags),
    origins: [describe("G"), describe("B"), describe("C"), ...b.origins, ["unknowns", formatUnknowns(n, m)]],
    n,
    m,
    rightHandSides: b.value,
    rightHandSideSource: b.source,
    arrangingSeconds,
    solve: blockSolver(blocks),
  };
}

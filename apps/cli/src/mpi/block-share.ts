import type { MatrixFile, RowRange } from "@spal/io/node";
import { CsrMatrix } from "@spal/kernels";
import type { World } from "@spal/mpi";
import { type BlockFiles, layOutBlocks } from "../files/blocks";
import type { Reader } from "../files/reader";
import { asStacked, blockEquation, readRightHandSides } from "../solve/block-system";
import type { SystemFlags } from "../solve/flags";
import { ONES, rowSums } from "../solve/system";
import { findDivisible, ownPart, type Share } from "./share";

/** Those of some rows of K that lie in a block row, counted from its `start`. */
function within({ first, count }: RowRange, start: number, height: number): RowRange {
  const [from, to] = [first, first + count].map((row) => Math.min(Math.max(row - start, 0), height));
  return { first: from, count: to - from };
}

/** A file is not parsed for no rows. */
async function readRows(
  file: MatrixFile | undefined,
  range: RowRange,
  columns: number,
  transpose = false,
): Promise<CsrMatrix> {
  return file && range.count > 0 ? file.rows(range, { transpose }) : CsrMatrix.zeros(range.count, columns);
}

/** `spal solve --G FILE --B FILE --mpi`. A rank has the same rows of [G B; ∓Bᵀ C] as it would of one file. */
export async function readBlockShare(
  world: World,
  reader: Reader,
  files: BlockFiles,
  flags: SystemFlags,
): Promise<Share> {
  const shapes = {
    G: await findDivisible(files.G),
    B: await findDivisible(files.B),
    C: files.C && (await findDivisible(files.C)),
  };
  const layout = layOutBlocks(shapes, flags.form);
  const { n, m, form, transposed } = layout;
  const range = world.share(n + m);
  const [primal, multipliers] = [within(range, 0, n), within(range, n, m)];
  const own = {
    G: await readRows(files.G, primal, n),
    B: await readRows(files.B, primal, m, transposed),
    C: await readRows(files.C, multipliers, m),
  };
  const Bt = await readRows(files.B, multipliers, n, !transposed);
  const K = CsrMatrix.fromBlocks([
    [own.G, own.B],
    [form === "skew" ? Bt.scale(-1) : Bt, own.C],
  ]);
  const given = await readRightHandSides(reader, flags, layout, files.G);
  const b = given ?? asStacked({ value: [rowSums(K)], source: ONES });
  return {
    equation: blockEquation(layout),
    matrix: { K, multipliers: { last: m } },
    stored: (["G", "B", "C"] as const).flatMap((name) => {
      const shape = shapes[name];
      return shape ? { name, source: shape.source, value: { ...shape.value, entries: own[name].entries } } : [];
    }),
    rightHandSides: given?.value.map((whole) => ownPart(world, whole)) ?? b.value,
    rightHandSideSource: b.source,
    origins: b.origins,
  };
}

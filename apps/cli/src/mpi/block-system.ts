import type { Entries, RowRange } from "@spal/io/node";
import { layOutBlocks } from "../files/blocks";
import type { Reader } from "../files/reader";
import { asStacked, blockEquation, joinParts } from "../solve/block-system";
import type { SystemFlags } from "../solve/flags";
import { openBlockFiles } from "../solve/load-system";
import { asksForOnes } from "../solve/stored-sides";
import { ONES } from "../solve/system";
import { countEntries, describeMatrix, findDivisible, readPart } from "./matrices";
import { type OwnSystem, ownRowSums } from "./own-system";
import type { Ranks } from "./ranks";
import { readOwnColumns, transposed } from "./vectors";

/** Those of some rows of K that lie in a block row, counted from its `start`. */
function within({ first, count }: RowRange, start: number, height: number): RowRange {
  const [from, to] = [first, first + count].map((row) => Math.min(Math.max(row - start, 0), height));
  return { first: from, count: to - from };
}

/** Entries of a block, with its place in K and its sign there. */
type Placed = readonly [entries: Entries, top: number, left: number, sign: number];

function joinBlocks(size: number, blocks: readonly Placed[]): Entries {
  const count = blocks.reduce((sum, [{ value }]) => sum + value.length, 0);
  const [row, column, value] = [new Int32Array(count), new Int32Array(count), new Float64Array(count)];
  let to = 0;
  for (const [block, top, left, sign] of blocks) {
    for (let k = 0; k < block.value.length; k++, to++) {
      row[to] = top + block.row[k];
      column[to] = left + block.column[k];
      value[to] = sign * block.value[k];
    }
  }
  return { rows: size, columns: size, row, column, value };
}

/** `spal solve --G FILE --B FILE --mpi`. A rank has the same rows of [G B; ∓Bᵀ C] as it would of one file. */
export async function readBlockRows(ranks: Ranks, reader: Reader, flags: SystemFlags): Promise<OwnSystem> {
  const { mpi, world } = ranks;
  const { files, shapes, layout } = await world.together(async () => {
    const files = await openBlockFiles(flags, reader);
    const [G, B] = [await findDivisible(files.G), await findDivisible(files.B)];
    const shapes = { G, B, C: files.C && (await findDivisible(files.C)) };
    return { files, shapes, layout: layOutBlocks(shapes, flags.form) };
  });
  const { n, m } = layout;
  const [G, stored] = [await readPart(world, files.G), await readPart(world, files.B)];
  const B = layout.transposed ? transposed(stored) : stored;
  const blocks: Placed[] = [
    [G, 0, 0, 1],
    [B, 0, n, 1],
    [transposed(B), n, 0, layout.form === "skew" ? -1 : 1],
  ];
  if (files.C) blocks.push([await readPart(world, files.C), n, n, 1]);
  const K = mpi.assemble(world, joinBlocks(n + m, blocks), { name: "The matrix of all the blocks" });

  const all = world.share(n + m);
  const [primal, multipliers] = [within(all, 0, n), within(all, n, m)];
  const read = (path: string | undefined, length: number, own: RowRange, role?: string) =>
    path === undefined ? undefined : readOwnColumns(ranks, reader, path, { length, own, role });
  const stacked = await read(asksForOnes(flags.rhs) ? undefined : flags.rhs, n + m, all);
  const [f, g] = [await read(flags.f, n, primal, "f"), await read(flags.g, m, multipliers, "g")];
  const b =
    f || g
      ? world.together(() => joinParts(f, g, { n: primal.count, m: multipliers.count }))
      : asStacked(stacked ?? { value: [ownRowSums(K)], source: ONES });
  const ofG = countEntries(K, 0, primal.count, (j) => j < n);
  const ofC = countEntries(K, primal.count, K.rows, (j) => j >= n);
  return {
    equation: blockEquation(layout),
    matrix: { K, multipliers: { last: m } },
    rightHandSides: b.value,
    rightHandSideSource: b.source,
    origins: [
      describeMatrix(world, "G", shapes.G, ofG),
      describeMatrix(world, "B", shapes.B, K.rowStart[primal.count] - ofG),
      shapes.C && describeMatrix(world, "C", shapes.C, ofC),
      ...b.origins,
    ],
  };
}

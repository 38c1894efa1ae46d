// The order of an incomplete factorization. The rows are cut into a few blocks of consecutive ones, and the blocks are
// coloured so that those of one colour share no entry. Colour follows colour, and the blocks of one run side by side.
// No entry is dropped for the sake of threads, and the order depends on the matrix alone.
import { entryBytes, type Float32Matrix, heap, type Workspace } from "@spal/kernels/wasm";
import { wasm } from "../preconditioner/module";
import { LEAST_BLOCK_ENTRIES, MOST_BLOCKS } from "./tuning";

export interface Colour {
  /** i32[2·count]: the first row and the end of each block. */
  readonly blocks: number;
  readonly count: number;
  /** Its share of the rows. */
  readonly share: number;
}

export interface Schedule {
  readonly colours: readonly Colour[];
  /** i32[rows]: the place of each row in the order. */
  readonly rank: number;
}

type Block = readonly [first: number, end: number];

function cut(A: Float32Matrix, start: number, end: number): Block[] {
  if (start === end) return [];
  const entries = ((A.pointBlocks ? 5 : 1) * A.entries * (end - start)) / A.rows;
  // A power of two, so that two colours share out evenly.
  const count = Math.min(2 ** Math.floor(Math.log2(Math.max(entries / LEAST_BLOCK_ENTRIES, 1))), MOST_BLOCKS);
  const boundary = (k: number): number => start + Math.floor((k * (end - start)) / count);
  return Array.from({ length: count }, (_, k) => [boundary(k), boundary(k + 1)]);
}

/** For each block the set, as bits, of the blocks that its rows have entries in. */
function findNeighbours(work: Workspace, A: Float32Matrix, blocks: readonly Block[]): number[] {
  return work.withScratch((scratch) => {
    const [blockOf, reach] = [scratch.allocate(A.columns), scratch.allocate(4 * A.rows)];
    // Ghosts are in no block.
    heap.u8(blockOf, A.columns).fill(blocks.length, A.rows);
    for (const [k, [first, end]] of blocks.entries()) heap.u8(blockOf, A.rows).fill(k, first, end);
    work.run(wasm.kernels.markNeighbours, A.rows, A.entries, A.table, entryBytes(A), blockOf, reach);
    return blocks.map(([first, end]) => wasm.exports.uniteSets(first, end, reach));
  });
}

/** The rows from `late` on come after all the others, which gives multipliers their pivots. */
export function schedule(owner: Workspace, scratch: Workspace, A: Float32Matrix, late: number): Schedule {
  const blocks = [...cut(A, 0, late), ...cut(A, late, A.rows)];
  const neighbours = findNeighbours(owner, A, blocks);
  const touch = (a: number, b: number): boolean => (((neighbours[a] >> b) | (neighbours[b] >> a)) & 1) === 1;
  const groups: number[][] = [];
  blocks.forEach(([first], k) => {
    const fits = (group: number[]): boolean =>
      group.every((other) => !touch(k, other) && blocks[other][0] >= late === first >= late);
    const group = groups.find(fits);
    if (group === undefined) groups.push([k]);
    else group.push(k);
  });

  const rank = scratch.allocate(4 * A.rows);
  let next = 0;
  const colours = groups.map((group) => {
    const before = next;
    for (const k of group) next = wasm.exports.rankRows(...blocks[k], next, rank);
    const bounds = Int32Array.from(group.flatMap((k) => blocks[k]));
    return { blocks: owner.copy(bounds), count: group.length, share: (next - before) / A.rows };
  });
  return { colours, rank };
}

// The sliced form of a sparse matrix, a relative of SELL-C-σ (Kreutzer, Hager, Wellein, Fehske and Bishop, 2014).
//
// Within each block, rows of equal length are taken eight at a time as a slice, whose eight sums advance together
// in SIMD lanes, one entry of each row to a step. Rows left over are singles. A large product is bound by memory
// traffic, so each step is stored as briefly as it allows (block-writer.ts), and a repeated diagonal block shares
// the values of the first. There is no padding, stored zeros are dropped, and each row is summed in column order,
// so the product has the bits of the plain one.
import type { CsrArrays } from "../matrix/arrays";
import type { Interleaving } from "../runtime/control";
import { type Arena, heap } from "../runtime/heap";
import { BLOCK } from "../vector/vector";
import { BlockWriter, LANES, type Slice } from "./block-writer";
import { findPeriod } from "./period";

export interface SlicedMatrix {
  /** The address of a table with, for each block, the address of its instructions. */
  readonly table: number;
  /** An order of the blocks in which shared values are still in cache when they are needed again. */
  readonly interleaving: Interleaving | undefined;
}

/** The share of the entries that must be shared before the order of the blocks is worth changing. */
const WORTH_INTERLEAVING = 0.1;
/** A matrix this small stays in cache in any order, and the plain one is a little faster. */
const CACHED_ENTRIES = 300_000;

function nonzerosIn({ rowStart, value }: CsrArrays, i: number): number {
  let count = 0;
  for (let k = rowStart[i], end = rowStart[i + 1]; k < end; k++) if (value[k] !== 0) count++;
  return count;
}

/** Groups the rows of a block into slices, and singles. `copies` are earlier slices moved on by one period. */
function writeRows(writer: BlockWriter, A: CsrArrays, block: number, copies: readonly Slice[]): void {
  const first = block * BLOCK;
  const lengths = Array.from({ length: Math.min(BLOCK, A.rows - first) }, (_, r) => nonzerosIn(A, first + r));
  const taken = new Uint8Array(lengths.length);
  for (const copy of copies) {
    const length = lengths[copy.rows[0] - first];
    if (copy.rows.some((i) => lengths[i - first] !== length)) continue;
    writer.addSlice(copy.rows, length, copy);
    for (const i of copy.rows) taken[i - first] = 1;
  }
  // Rows wait for others of their length, so the slices stay close to the order of the rows.
  const waiting = new Map<number, number[]>();
  lengths.forEach((length, r) => {
    if (taken[r]) return;
    const group = waiting.get(length) ?? [];
    if (group.length === 0) waiting.set(length, group);
    if (group.push(first + r) === LANES) writer.addSlice(group.splice(0), length);
  });
  for (const [length, group] of waiting) for (const i of group) writer.addSingle(i, length);
}

export function packSlices(A: CsrArrays, arena: Arena): SlicedMatrix {
  const blocks = Math.ceil(A.rows / BLOCK);
  const table = arena.allocate(4 * blocks);
  const period = findPeriod(A);
  const copies: Slice[][] = Array.from({ length: blocks }, () => []);
  const writer = new BlockWriter(A);
  for (let block = 0; block < blocks; block++) {
    writer.begin(block);
    writeRows(writer, A, block, copies[block].splice(0));
    const { address, slices } = writer.finish(arena);
    heap.i32(table, blocks)[block] = address;
    for (const { rows, values, steps } of period > 0 ? slices : []) {
      const moved = rows.map((i) => i + period);
      const target = Math.floor(moved[0] / BLOCK);
      if (moved[LANES - 1] < Math.min((target + 1) * BLOCK, A.rows))
        copies[target].push({ rows: moved, values, steps });
    }
  }
  const worthwhile = A.value.length > CACHED_ENTRIES && writer.sharedEntries > WORTH_INTERLEAVING * A.value.length;
  return {
    table,
    interleaving: worthwhile ? { ways: Math.floor(A.rows / period), distance: Math.floor(period / BLOCK) } : undefined,
  };
}

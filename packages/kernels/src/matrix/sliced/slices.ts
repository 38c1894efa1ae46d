// The sliced form of a sparse matrix, a relative of SELL-C-σ (Kreutzer, Hager, Wellein, Fehske and Bishop, 2014).
//
// Rows are taken eight at a time as a slice, whose eight sums advance together in SIMD lanes, one entry of each row
// to a step. A large product is bound by memory traffic, so as little is stored as the matrix allows:
// - Rows that repeat a stencil form a train of slices, with one set of columns for all (trains.ts).
// - Neighbouring rows with the same columns, as on any mesh with a vector field, form nodes (nodes.ts).
// - The other rows of a block form slices by length, with narrow columns, and what is left over are singles.
// - A repeated diagonal block shares the values of the first (../components/copies.ts).
// Stored zeros are dropped, and a few are added where rows must have one shape. Each row is summed in column order, so
// the product with a finite x has the bits of the plain one.
import type { Schedule } from "../../runtime/control";
import { type Arena, heap } from "../../runtime/heap";
import { startWorkers } from "../../runtime/pool";
import type { OperatorSpace } from "../../vector/operator";
import { BLOCK } from "../../vector/vector";
import { findPeriod } from "../components/copies";
import { BlockWriter, type Slice } from "./block-writer";
import { LooseRows } from "./loose-rows";
import { NodeWriter } from "./node-writer";
import { findNodes, HEIGHTS } from "./nodes";
import { orderOfBlocks } from "./order";
import { groupAlike } from "./padding";
import { StreamStore } from "./streams";
import type { Strip } from "./strips";
import { TrainValues } from "./train-values";
import { writeTrain } from "./train-writer";
import { findTrain, LANES } from "./trains";
import { ValueStore } from "./value-store";

/** Copies nearer than this are in cache together anyway. */
const LEAST_PERIOD = 4 * BLOCK;

/** Packing this many entries takes as long as starting a worker, which is then ready for the first product. */
const WORKER_ENTRIES = 300_000;

export interface SlicedMatrix {
  /** The address of a table with three addresses of instructions for each block: pairs, triples and slices. */
  readonly table: number;
  readonly order: Schedule | undefined;
}

/** Writes the trains of a strip to `blocks`, and marks their rows as taken. Returns how many entries are shared. */
function packTrains(strip: Strip, period: number, taken: Uint8Array, blocks: number[][], arena: Arena): number {
  const { top, rows } = strip;
  const values = new TrainValues(strip, period, new ValueStore(arena));
  for (let i = 0; i < rows; i++) {
    const longest = taken[top + i] ? undefined : findTrain(strip, i, taken);
    const train = longest && values.fit(longest);
    if (train === undefined) continue;
    for (let t = 0; t < train.count; t++) taken[top + i + t * train.stride] = 1;
    writeTrain(blocks, top, train, values.place(train));
  }
  return values.sharedEntries;
}

/** Groups a block's loose rows into slices, and singles. `copies` are earlier slices moved on by one period. */
function packLooseRows(writer: BlockWriter, A: LooseRows, taken: Uint8Array, copies: readonly Slice[]): void {
  for (const copy of copies) {
    const length = A.lengthOf(copy.rows[0]);
    if (copy.rows.some((r) => taken[r] || A.lengthOf(r) !== length)) continue;
    writer.addSlice(copy.rows, copy);
    for (const r of copy.rows) taken[r] = 1;
  }
  // Rows wait for others of their length, so the slices stay close to the order of the rows.
  const waiting = new Map<number, number[]>();
  for (let r = 0; r < taken.length; r++) {
    if (taken[r]) continue;
    const group = waiting.get(A.lengthOf(r)) ?? [];
    if (group.length === 0) waiting.set(A.lengthOf(r), group);
    if (group.push(r) === LANES) writer.addSlice(group.splice(0));
  }
  const odd = [...waiting.values()].flat().sort((r, s) => A.lengthOf(s) - A.lengthOf(r));
  const { groups, rest } = groupAlike(odd, LANES, ([longest]) => A.lengthOf(longest));
  for (const group of groups) writer.addSlice(group);
  for (const r of rest) writer.addSingle(r);
}

export function packSlices(
  strips: readonly Strip[],
  entries: number,
  { size, threads, arena }: OperatorSpace,
): SlicedMatrix {
  if (entries >= WORKER_ENTRIES) startWorkers(threads);
  const blocks = Math.ceil(size / BLOCK);
  const table = arena.allocate(12 * blocks);
  const period = findPeriod(strips[0].parts[0], LEAST_PERIOD);
  const taken = new Uint8Array(size);
  const trainWords: number[][] = Array.from({ length: blocks }, () => []);
  let shared = 0;
  for (const strip of strips) shared += packTrains(strip, period, taken, trainWords, arena);

  const copies: Slice[][] = Array.from({ length: blocks }, () => []);
  const loose = new LooseRows();
  const instructions = new StreamStore(arena);
  const nodeWriters = HEIGHTS.map((height) => new NodeWriter(loose, height, instructions, arena));
  const writer = new BlockWriter(loose, instructions, new StreamStore(arena));
  for (let block = 0, first = 0; block < blocks; block++, first += BLOCK) {
    loose.read(strips, first, taken);
    const done = taken.subarray(first, first + BLOCK);
    // Components in turn have no nodes, and one found by chance would keep its rows from sharing their values.
    const nodes = period > 0 ? [] : findNodes(loose, done.length);
    const nodeAddresses = nodeWriters.map((nodeWriter) => nodeWriter.write(nodes, done));
    writer.begin(trainWords[block].splice(0));
    packLooseRows(writer, loose, done, copies[block].splice(0));
    const { address, slices } = writer.finish();
    heap.i32(table + 12 * block, 3).set([...nodeAddresses, address]);
    for (const { rows, values, steps } of period > 0 ? slices : []) {
      const target = Math.floor((first + period + rows[0]) / BLOCK);
      const moved = rows.map((r) => first + period + r - target * BLOCK);
      if (moved.every((r) => r >= 0 && r < Math.min(BLOCK, size - target * BLOCK)))
        copies[target].push({ rows: moved, values, steps });
    }
  }
  return {
    table,
    order: orderOfBlocks({ size, entries, period, shared: shared + writer.sharedEntries }, threads),
  };
}

// The sliced form of a sparse matrix, a relative of SELL-C-σ (Kreutzer, Hager, Wellein, Fehske and Bishop, 2014).
//
// Within each block, rows of equal length are taken eight at a time as a slice, whose eight sums advance together
// in SIMD lanes, one entry of each row to a step. Rows left over are singles. A large product is bound by memory
// traffic, so each step is stored as briefly as it allows, from 12 bytes an entry down to 1.5. There is no padding,
// stored zeros are dropped, and each row is summed in column order, so the product has the bits of the plain one.
//
// A block is two streams. One has the values of the steps that have eight, and then those of the singles. The other:
//   i32 number of slices, i32 number of singles
//   each slice:  8 × u16 byte offset of the row in the block, runs of steps of one kind, and i32 0
//   each run:    i32 8·steps + kind, and for each step its columns, then its f64 value if the kind is UNIFORM
//   each single: i32 byte offset of the row in the block, i32 length, length × i32 column
import type { CsrArrays } from "../matrix/arrays";
import { type Arena, heap } from "../runtime/heap";
import { BLOCK } from "../vector/vector";

const LANES = 8;

// The kinds of step, as in assembly/sparse/sliced-product.ts. Columns are stored as byte offsets.
/** The columns are j, j + 1, …, as on a structured grid: one i32. */
const ADJACENT = 0;
/** The columns are j, j + 2, …, as for quadratic elements or two interleaved fields: one i32. */
const ALTERNATE = 1;
/** The columns lie close together: an i32 for the least, and 8 × u16 from there. */
const NARROW = 2;
/** Any columns: 8 × i32. */
const WIDE = 3;
/** Added to ADJACENT or ALTERNATE when the eight values are equal, as for a constant coefficient. */
const UNIFORM = 4;
/** The widest spread of columns that a 16-bit byte offset reaches. */
const NARROW_SPREAD = 2 ** 13 - 1;

/** Writes the two streams of one block after another into buffers that it reuses. */
class BlockWriter {
  words = new Int32Array(0);
  wordCount = 0;
  values = new Float64Array(0);
  valueCount = 0;
  private readonly A: CsrArrays;
  /** For each lane, the position in A of its next entry. */
  private readonly next = new Int32Array(LANES);
  private readonly stepColumns = new Int32Array(LANES);
  private readonly stepValues = new Float64Array(LANES);
  private readonly stepValueWords = new Int32Array(this.stepValues.buffer);

  constructor(A: CsrArrays) {
    this.A = A;
  }

  write(firstRow: number): void {
    const { rowStart, value } = this.A;
    const rows = Math.min(BLOCK, this.A.rows - firstRow);
    this.reserve(rowStart[firstRow + rows] - rowStart[firstRow]);
    // Rows wait for others of their length, so the slices stay close to the order of the rows.
    const waiting = new Map<number, number[]>();
    for (let r = 0; r < rows; r++) {
      let length = 0;
      for (let k = rowStart[firstRow + r], end = rowStart[firstRow + r + 1]; k < end; k++) if (value[k] !== 0) length++;
      const group = waiting.get(length) ?? [];
      if (group.length === 0) waiting.set(length, group);
      if (group.push(r) === LANES) this.writeSlice(firstRow, group.splice(0), length);
    }
    for (const [length, group] of waiting) for (const r of group) this.writeSingle(firstRow, r, length);
  }

  private reserve(entries: number): void {
    if (this.words.length === 0 || entries > this.values.length) {
      this.values = new Float64Array(2 * entries);
      // A step takes at most 9 words for its 8 entries, and a row at most 2 more.
      this.words = new Int32Array(2 * this.values.length + 2 * BLOCK + 2);
    }
    this.words.fill(0, 0, 2);
    this.wordCount = 2;
    this.valueCount = 0;
  }

  private writeSlice(firstRow: number, rows: readonly number[], length: number): void {
    const { words } = this;
    words[0]++;
    for (let lane = 0; lane < LANES; lane++) this.next[lane] = this.A.rowStart[firstRow + rows[lane]];
    this.writeHalves(rows, 0);
    for (let step = 0, run = -1; step < length; step++) {
      const kind = this.readStep();
      if (run < 0 || (words[run] & 7) !== kind) {
        run = this.wordCount++;
        words[run] = kind;
      }
      words[run] += 8;
      this.writeStep(kind);
    }
    words[this.wordCount++] = 0;
  }

  /** Takes the next nonzero entry of each lane, and returns the briefest kind that holds them. */
  private readStep(): number {
    const { next, stepColumns: columns, stepValues: values } = this;
    const { column, value } = this.A;
    for (let lane = 0; lane < LANES; lane++) {
      let k = next[lane];
      while (value[k] === 0) k++;
      columns[lane] = column[k];
      values[lane] = value[k];
      next[lane] = k + 1;
    }
    let stride = columns[1] - columns[0];
    let uniform = UNIFORM;
    let least = columns[0];
    let most = least;
    for (let lane = 1; lane < LANES; lane++) {
      if (columns[lane] - columns[lane - 1] !== stride) stride = 0;
      if (values[lane] !== values[0]) uniform = 0;
      least = Math.min(least, columns[lane]);
      most = Math.max(most, columns[lane]);
    }
    if (stride === 1 || stride === 2) return uniform + (stride === 1 ? ADJACENT : ALTERNATE);
    return most - least <= NARROW_SPREAD ? NARROW : WIDE;
  }

  private writeStep(kind: number): void {
    const { words, stepColumns: columns } = this;
    const layout = kind & ~UNIFORM;
    if (layout === WIDE) {
      for (let lane = 0; lane < LANES; lane++) words[this.wordCount++] = 8 * columns[lane];
    } else {
      let least = columns[0];
      if (layout === NARROW) for (let lane = 1; lane < LANES; lane++) least = Math.min(least, columns[lane]);
      words[this.wordCount++] = 8 * least;
      if (layout === NARROW) this.writeHalves(columns, least);
    }
    if (kind & UNIFORM) {
      words[this.wordCount++] = this.stepValueWords[0];
      words[this.wordCount++] = this.stepValueWords[1];
    } else {
      for (let lane = 0; lane < LANES; lane++) this.values[this.valueCount++] = this.stepValues[lane];
    }
  }

  /** Eight indices as 16-bit byte offsets from `origin`. */
  private writeHalves(indices: ArrayLike<number>, origin: number): void {
    for (let lane = 0; lane < LANES; lane += 2) {
      this.words[this.wordCount++] = ((indices[lane] - origin) << 3) | ((indices[lane + 1] - origin) << 19);
    }
  }

  private writeSingle(firstRow: number, r: number, length: number): void {
    const { words, values, A } = this;
    words[1]++;
    words[this.wordCount++] = 8 * r;
    words[this.wordCount++] = length;
    for (let k = A.rowStart[firstRow + r]; k < A.rowStart[firstRow + r + 1]; k++) {
      if (A.value[k] === 0) continue;
      words[this.wordCount++] = A.column[k];
      values[this.valueCount++] = A.value[k];
    }
  }
}

/** Packs A into the arena. Returns the address of a table with each block's index address and value address. */
export function packSlices(A: CsrArrays, arena: Arena): number {
  const blocks = Math.ceil(A.rows / BLOCK);
  const table = arena.allocate(8 * blocks);
  const writer = new BlockWriter(A);
  for (let block = 0; block < blocks; block++) {
    writer.write(block * BLOCK);
    const values = arena.copy(writer.values.subarray(0, writer.valueCount), "The matrix");
    const indices = arena.copy(writer.words.subarray(0, writer.wordCount), "The matrix");
    heap.i32(table + 8 * block, 2).set([indices, values]);
  }
  return table;
}

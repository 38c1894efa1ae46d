// A block of a sliced matrix is two streams. One has the eight values of each step that needs them, and then the
// values of the singles. The other is instructions for assembly/sparse/sliced-product.ts:
//   i32 number of slices, i32 number of singles, i32 address of the singles' values
//   each slice:  8 × u16 byte offset of the row in the block, runs of steps of one kind, and i32 0
//   each run:    i32 8·steps + kind, i32 address of its values, and for each step its columns as the kind says,
//                followed by the one f64 value if the kind is UNIFORM
//   each single: i32 byte offset of the row in the block, i32 length, length × i32 column
import type { CsrArrays } from "../matrix/arrays";
import { type Arena, heap } from "../runtime/heap";
import { BLOCK } from "../vector/vector";

export const LANES = 8;
const STEP_BYTES = 8 * LANES;

// The kinds of step. Columns are stored as byte offsets.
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

/** Eight rows, and the heap address of the values of `steps` of their steps. */
export interface Slice {
  readonly rows: readonly number[];
  readonly values: number;
  readonly steps: number;
}

/** Writes one block after another, through buffers that it reuses. */
export class BlockWriter {
  /** Entries whose values are those of another slice. */
  sharedEntries = 0;
  private readonly A: CsrArrays;
  private firstRow = 0;
  private words = new Int32Array(0);
  private wordCount = 0;
  private values = new Float64Array(0);
  private valueCount = 0;
  /** The words that hold an offset into `values`, which becomes an address once they are on the heap. */
  private offsets: number[] = [];
  private slices: (Slice & { shared: boolean })[] = [];
  /** For each lane, the position in A of its next entry. */
  private readonly next = new Int32Array(LANES);
  private readonly stepColumns = new Int32Array(LANES);
  private readonly stepValues = new Float64Array(LANES);
  private readonly stepValueWords = new Int32Array(this.stepValues.buffer);

  constructor(A: CsrArrays) {
    this.A = A;
  }

  begin(block: number): void {
    const { rows, rowStart } = this.A;
    this.firstRow = block * BLOCK;
    const entries = rowStart[Math.min(this.firstRow + BLOCK, rows)] - rowStart[this.firstRow];
    if (this.words.length === 0 || entries > this.values.length) {
      this.values = new Float64Array(2 * entries);
      // A step takes at most 10 words for its 8 entries, and a row at most 2 more.
      this.words = new Int32Array(2 * this.values.length + 2 * BLOCK + 3);
    }
    this.words.fill(0, 0, 3);
    this.wordCount = 3;
    this.valueCount = 0;
    this.offsets = [2];
    this.slices = [];
  }

  /** Eight rows with `length` nonzeros each. For as long as their values are those of `original`, they share them. */
  addSlice(rows: readonly number[], length: number, original?: Slice): void {
    const { words } = this;
    words[0]++;
    for (let lane = 0; lane < LANES; lane++) this.next[lane] = this.A.rowStart[rows[lane]];
    this.writeHalves(rows, this.firstRow);
    const originalValues = heap.f64(original?.values ?? 0, LANES * (original?.steps ?? 0));
    const start = this.valueCount;
    let shared = 0;
    for (let step = 0, run = -1, wasSharing = false; step < length; step++) {
      const kind = this.readStep();
      const sharing = !(kind & UNIFORM) && this.valueCount === start && this.stepEquals(originalValues, LANES * shared);
      if (run < 0 || (words[run] & 7) !== kind || sharing !== wasSharing) {
        run = this.wordCount;
        this.wordCount += 2;
        words[run] = kind;
        words[run + 1] = sharing ? originalValues.byteOffset + STEP_BYTES * shared : 8 * this.valueCount;
        if (!sharing) this.offsets.push(run + 1);
      }
      words[run] += 8;
      wasSharing = sharing;
      this.writeColumns(kind & ~UNIFORM);
      if (sharing) shared++;
      else this.writeValues(kind);
    }
    words[this.wordCount++] = 0;
    this.sharedEntries += LANES * shared;
    if (shared > 0) this.slices.push({ rows, values: originalValues.byteOffset, steps: shared, shared: true });
    else this.slices.push({ rows, values: 8 * start, steps: (this.valueCount - start) / LANES, shared: false });
  }

  /** Singles come after all slices. */
  addSingle(i: number, length: number): void {
    const { words, values, A } = this;
    if (words[1]++ === 0) words[2] = 8 * this.valueCount;
    words[this.wordCount++] = 8 * (i - this.firstRow);
    words[this.wordCount++] = length;
    for (let k = A.rowStart[i]; k < A.rowStart[i + 1]; k++) {
      if (A.value[k] === 0) continue;
      words[this.wordCount++] = A.column[k];
      values[this.valueCount++] = A.value[k];
    }
  }

  /** Moves the block to the heap. Returns the address of its instructions, and the slices that have values to share. */
  finish(arena: Arena): { address: number; slices: Slice[] } {
    const base = arena.copy(this.values.subarray(0, this.valueCount), "The matrix");
    for (const word of this.offsets) this.words[word] += base;
    const slices = this.slices
      .filter(({ steps }) => steps > 0)
      .map(({ rows, values, steps, shared }) => ({ rows, steps, values: shared ? values : base + values }));
    return { address: arena.copy(this.words.subarray(0, this.wordCount), "The matrix"), slices };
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

  private stepEquals(values: Float64Array, start: number): boolean {
    if (start >= values.length) return false;
    for (let lane = 0; lane < LANES; lane++) if (values[start + lane] !== this.stepValues[lane]) return false;
    return true;
  }

  private writeColumns(layout: number): void {
    const { words, stepColumns: columns } = this;
    if (layout === WIDE) {
      for (let lane = 0; lane < LANES; lane++) words[this.wordCount++] = 8 * columns[lane];
      return;
    }
    let least = columns[0];
    if (layout === NARROW) for (let lane = 1; lane < LANES; lane++) least = Math.min(least, columns[lane]);
    words[this.wordCount++] = 8 * least;
    if (layout === NARROW) this.writeHalves(columns, least);
  }

  private writeValues(kind: number): void {
    if (kind & UNIFORM) {
      this.words[this.wordCount++] = this.stepValueWords[0];
      this.words[this.wordCount++] = this.stepValueWords[1];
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
}

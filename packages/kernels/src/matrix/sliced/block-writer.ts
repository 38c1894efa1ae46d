// A block's loose rows are two streams. One has the eight values of each step, and then the values of the singles.
// The other is instructions for assembly/sparse/sliced-product.ts, which follow those of the trains and two i32 0:
//   i32 number of slices, i32 number of singles, i32 address of the singles' values
//   each slice:  8 × u16 byte offset of the row in the block, runs of steps of one kind, and i32 0
//   each run:    i32 2·steps + kind, i32 address of its values, and for each step its columns as the kind says
//   each single: i32 byte offset of the row in the block, i32 length, length × i32 column
import { heap } from "../../runtime/heap";
import { BLOCK } from "../../vector/vector";
import type { LooseRows } from "./loose-rows";
import { MOST_PADDED } from "./padding";
import type { StreamStore } from "./streams";
import { LANES } from "./trains";

const STEP_BYTES = 8 * LANES;

// The kinds of step. Columns are stored as byte offsets.
/** Any columns: 8 × i32. */
const WIDE = 0;
/** The columns lie close together: an i32 for the least, and 8 × u16 from there. */
const NARROW = 1;
/** The widest spread of columns that a 16-bit byte offset reaches. */
const NARROW_SPREAD = 2 ** 13 - 1;

/** Eight rows of a block, and the heap address of the values of their first `steps` steps. */
export interface Slice {
  readonly rows: readonly number[];
  readonly values: number;
  readonly steps: number;
}

/** Writes one block after another, through buffers that it reuses. */
export class BlockWriter {
  /** Entries whose values are those of another slice. */
  sharedEntries = 0;
  private readonly A: LooseRows;
  private readonly instructionStore: StreamStore;
  private readonly valueStore: StreamStore;
  private words = new Int32Array(0);
  private wordCount = 0;
  private values = new Float64Array(0);
  private valueCount = 0;
  /** Where the instructions of the loose rows begin. */
  private header = 0;
  /** The words that hold an offset into `values`, which becomes an address once they are on the heap. */
  private offsets: number[] = [];
  private slices: (Slice & { shared: boolean })[] = [];
  /** For each lane, the positions in A at which its entries start and end. */
  private readonly starts = new Int32Array(LANES);
  private readonly ends = new Int32Array(LANES);
  private readonly stepColumns = new Int32Array(LANES);

  constructor(A: LooseRows, instructions: StreamStore, values: StreamStore) {
    this.A = A;
    this.instructionStore = instructions;
    this.valueStore = values;
  }

  /** Begins the block that A has just read. */
  begin(trainWords: readonly number[]): void {
    const entries = Math.ceil(MOST_PADDED * this.A.value.length);
    this.header = trainWords.length + 2;
    // A step takes at most 10 words for its 8 entries, and a row at most 2 more.
    const words = this.header + 3 + 2 * entries + 2 * BLOCK;
    if (entries > this.values.length) this.values = new Float64Array(entries);
    if (words > this.words.length) this.words = new Int32Array(2 * words);
    this.wordCount = this.header + 3;
    this.words.fill(0, trainWords.length, this.wordCount).set(trainWords);
    this.valueCount = 0;
    this.offsets = [this.header + 2];
    this.slices = [];
  }

  /**
   * Eight rows, of which the first is the longest. For as long as their values are those of `original`, they share
   * them, which only rows of one length may.
   */
  addSlice(rows: readonly number[], original?: Slice): void {
    const { words, A } = this;
    const length = A.lengthOf(rows[0]);
    words[this.header]++;
    for (let lane = 0; lane < LANES; lane++) {
      this.starts[lane] = A.rowStart[rows[lane]];
      this.ends[lane] = A.rowStart[rows[lane] + 1];
    }
    this.writeHalves(rows, 0);
    const shared = original ? this.stepsLike(original, length) : 0;
    const start = 8 * this.valueCount;
    for (let step = 0, run = -1; step < length; step++) {
      const least = this.readColumns(step);
      const kind = least < 0 ? WIDE : NARROW;
      if (run < 0 || (words[run] & 1) !== kind || step === shared) {
        run = this.wordCount;
        this.wordCount += 2;
        words[run] = kind;
        words[run + 1] = original && step < shared ? original.values + STEP_BYTES * step : 8 * this.valueCount;
        if (step >= shared) this.offsets.push(run + 1);
      }
      words[run] += 2;
      this.writeColumns(least);
      if (step >= shared) this.writeValues(step);
    }
    words[this.wordCount++] = 0;
    this.sharedEntries += LANES * shared;
    if (original && shared > 0) this.slices.push({ rows, values: original.values, steps: shared, shared: true });
    else if (length > 0) this.slices.push({ rows, values: start, steps: length, shared: false });
  }

  /** Singles come after all slices. */
  addSingle(r: number): void {
    const { words, values, header } = this;
    const { rowStart, column, value } = this.A;
    if (words[header + 1]++ === 0) words[header + 2] = 8 * this.valueCount;
    words[this.wordCount++] = 8 * r;
    words[this.wordCount++] = this.A.lengthOf(r);
    for (let k = rowStart[r]; k < rowStart[r + 1]; k++) {
      words[this.wordCount++] = column[k];
      values[this.valueCount++] = value[k];
    }
  }

  /** Moves the block to the heap. Returns the address of its instructions, and the slices that have values to share. */
  finish(): { address: number; slices: Slice[] } {
    const base = this.valueStore.append(this.values.subarray(0, this.valueCount));
    for (const word of this.offsets) this.words[word] += base;
    const slices = this.slices.map(({ rows, values, steps, shared }) => ({
      rows,
      steps,
      values: shared ? values : base + values,
    }));
    return { address: this.instructionStore.append(this.words.subarray(0, this.wordCount)), slices };
  }

  /** How many leading steps have the values of those of `original`. */
  private stepsLike(original: Slice, length: number): number {
    const { starts } = this;
    const { value } = this.A;
    const steps = Math.min(original.steps, length);
    const values = heap.f64(original.values, LANES * steps);
    for (let step = 0; step < steps; step++) {
      for (let lane = 0; lane < LANES; lane++)
        if (values[LANES * step + lane] !== value[starts[lane] + step]) return step;
    }
    return steps;
  }

  /** Takes the columns of a step. Returns the least if they lie close together, and otherwise −1. */
  private readColumns(step: number): number {
    const { starts, ends, stepColumns } = this;
    const { column } = this.A;
    let least = column[starts[0] + step];
    let most = least;
    for (let lane = 0; lane < LANES; lane++) {
      // A row that has ended reads where the longest does.
      const j = starts[lane] + step < ends[lane] ? column[starts[lane] + step] : stepColumns[0];
      stepColumns[lane] = j;
      least = Math.min(least, j);
      most = Math.max(most, j);
    }
    return most - least <= NARROW_SPREAD ? least : -1;
  }

  private writeColumns(least: number): void {
    const { words, stepColumns } = this;
    if (least < 0) {
      for (let lane = 0; lane < LANES; lane++) words[this.wordCount++] = 8 * stepColumns[lane];
    } else {
      words[this.wordCount++] = 8 * least;
      this.writeHalves(stepColumns, least);
    }
  }

  private writeValues(step: number): void {
    const { values, starts, ends, valueCount } = this;
    const { value } = this.A;
    for (let lane = 0; lane < LANES; lane++) {
      values[valueCount + lane] = starts[lane] + step < ends[lane] ? value[starts[lane] + step] : 0;
    }
    this.valueCount += LANES;
  }

  /** Eight indices as 16-bit byte offsets from `origin`. */
  private writeHalves(indices: ArrayLike<number>, origin: number): void {
    for (let lane = 0; lane < LANES; lane += 2) {
      this.words[this.wordCount++] = ((indices[lane] - origin) << 3) | ((indices[lane + 1] - origin) << 19);
    }
  }
}

// The sliced form of a sparse matrix, a relative of SELL-C-σ (Kreutzer, Hager, Wellein, Fehske and Bishop, 2014).
//
// Within each block, rows of equal length are taken eight at a time as a slice, whose eight sums advance together
// in SIMD lanes. Rows left over are singles. There is no padding, stored zeros are dropped, and each row is summed
// in column order, so the product has the same bits as the plain one.
//
// A block's values are those of its slices, eight to a step, and then those of its singles. Its indices are:
//   i32 number of slices, i32 number of singles
//   each slice:  i32 2·length + (1 if wide), 8 × u16 byte offset of the row in the block, and for each step
//                narrow: i32 byte offset of the least column, 8 × u16 byte offset from there
//                wide:   8 × i32 byte offset of the column
//   each single: i32 byte offset of the row in the block, i32 length, length × i32 column
import type { CsrArrays } from "../matrix/arrays";
import { type Arena, heap } from "../runtime/heap";
import { BLOCK } from "../vector/vector";

const LANES = 8;
/** The widest spread of columns in one step that a 16-bit byte offset reaches. */
const NARROW_SPREAD = 2 ** 13 - 1;

/** One block of rows without its zeros, grouped into slices and singles. */
class Block {
  /** Row r of the block owns positions start[r] to start[r + 1] − 1 of `column` and `value`. */
  private readonly start = new Int32Array(BLOCK + 1);
  private column = new Int32Array(0);
  private value = new Float64Array(0);
  /** The rows of the slices, eight after eight. */
  private sliced: number[] = [];
  private wide: boolean[] = [];
  private singles: number[] = [];
  entries = 0;
  indexWords = 0;

  load(A: CsrArrays, firstRow: number): void {
    const rows = Math.min(BLOCK, A.rows - firstRow);
    this.dropZeros(A, firstRow, rows);
    this.sliced = [];
    this.wide = [];
    this.indexWords = 2;
    // Rows wait for others of their length, so the slices stay close to the order of the rows.
    const waiting = new Map<number, number[]>();
    for (let r = 0; r < rows; r++) {
      const length = this.lengthOf(r);
      const group = waiting.get(length) ?? [];
      if (group.length === 0) waiting.set(length, group);
      if (group.push(r) < LANES) continue;
      const wide = this.isWide(group, length);
      this.wide.push(wide);
      this.indexWords += 5 + length * (wide ? 8 : 5);
      this.sliced.push(...group.splice(0));
    }
    this.singles = [...waiting.values()].flat();
    for (const r of this.singles) this.indexWords += 2 + this.lengthOf(r);
  }

  write(indexAddress: number, valueAddress: number): void {
    const { start, column, value, sliced, singles } = this;
    const words = heap.i32(indexAddress, this.indexWords);
    const halves = heap.u16(indexAddress, 2 * this.indexWords);
    const values = heap.f64(valueAddress, this.entries);
    words[0] = this.wide.length;
    words[1] = singles.length;
    let w = 2;
    let v = 0;
    this.wide.forEach((wide, slice) => {
      const rows = sliced.slice(LANES * slice, LANES * (slice + 1));
      const length = this.lengthOf(rows[0]);
      words[w] = 2 * length + Number(wide);
      for (let lane = 0; lane < LANES; lane++) halves[2 * w + 2 + lane] = 8 * rows[lane];
      w += 5;
      for (let k = 0; k < length; k++, w += wide ? 8 : 5) {
        let least = column[start[rows[0]] + k];
        for (let lane = 1; lane < LANES; lane++) least = Math.min(least, column[start[rows[lane]] + k]);
        words[w] = 8 * least;
        for (let lane = 0; lane < LANES; lane++) {
          const from = start[rows[lane]] + k;
          if (wide) words[w + lane] = 8 * column[from];
          else halves[2 * w + 2 + lane] = 8 * (column[from] - least);
          values[v++] = value[from];
        }
      }
    });
    for (const r of singles) {
      words[w++] = 8 * r;
      words[w++] = this.lengthOf(r);
      for (let k = start[r]; k < start[r + 1]; k++) {
        words[w++] = column[k];
        values[v++] = value[k];
      }
    }
  }

  private lengthOf(r: number): number {
    return this.start[r + 1] - this.start[r];
  }

  private dropZeros(A: CsrArrays, firstRow: number, rows: number): void {
    const stored = A.rowStart[firstRow + rows] - A.rowStart[firstRow];
    if (stored > this.value.length) {
      this.column = new Int32Array(2 * stored);
      this.value = new Float64Array(2 * stored);
    }
    let kept = 0;
    for (let r = 0; r < rows; r++) {
      for (let k = A.rowStart[firstRow + r]; k < A.rowStart[firstRow + r + 1]; k++) {
        if (A.value[k] === 0) continue;
        this.column[kept] = A.column[k];
        this.value[kept++] = A.value[k];
      }
      this.start[r + 1] = kept;
    }
    this.entries = kept;
  }

  private isWide(rows: readonly number[], length: number): boolean {
    for (let k = 0; k < length; k++) {
      let least = this.column[this.start[rows[0]] + k];
      let most = least;
      for (let lane = 1; lane < LANES; lane++) {
        const j = this.column[this.start[rows[lane]] + k];
        least = Math.min(least, j);
        most = Math.max(most, j);
      }
      if (most - least > NARROW_SPREAD) return true;
    }
    return false;
  }
}

/** Packs A into the arena. Returns the address of a table with each block's index address and value address. */
export function packSlices(A: CsrArrays, arena: Arena): number {
  const blocks = Math.ceil(A.rows / BLOCK);
  const table = arena.allocate(8 * blocks);
  const block = new Block();
  for (let b = 0; b < blocks; b++) {
    block.load(A, b * BLOCK);
    const values = arena.allocate(8 * block.entries + 4 * block.indexWords, "The matrix");
    const indices = values + 8 * block.entries;
    block.write(indices, values);
    heap.i32(table + 8 * b, 2).set([indices, values]);
  }
  return table;
}

import { DoubleDoubles } from "./double-double";

/** The bytes of an entry: its column and two doubles. */
export const ENTRY_BYTES = 20;

/** Sparse rows of double-doubles, which are appended one entry at a time. */
export class SparseRows {
  readonly start: number[] = [0];
  readonly value = new DoubleDoubles(256);
  index = new Int32Array(256);
  entries = 0;

  append(index: number, high: number, low: number): void {
    if (this.entries === this.index.length) {
      const old = this.index;
      this.index = new Int32Array(2 * old.length);
      this.index.set(old);
      this.value.growTo(2 * old.length);
    }
    this.index[this.entries] = index;
    this.value.set(this.entries++, high, low);
  }

  endRow(): void {
    this.start.push(this.entries);
  }

  /** Forgets the entries of the row that has not been ended. */
  abandonRow(): void {
    this.entries = this.start[this.start.length - 1];
  }

  /** x −= a·(row k). */
  subtractRow(k: number, aHigh: number, aLow: number, x: DoubleDoubles): void {
    const { index, value } = this;
    for (let p = this.start[k], end = this.start[k + 1]; p < end; p++) {
      x.subtractProduct(index[p], aHigh, aLow, value.high[p], value.low[p]);
    }
  }

  /** y[i] −= (row k)·x. */
  subtractDot(k: number, x: DoubleDoubles, y: DoubleDoubles, i: number): void {
    const { index, value } = this;
    for (let p = this.start[k], end = this.start[k + 1]; p < end; p++) {
      y.subtractProduct(i, value.high[p], value.low[p], x.high[index[p]], x.low[index[p]]);
    }
  }
}

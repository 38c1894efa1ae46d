import { BLOCK } from "../../vector/vector";
import type { Strip } from "./strips";

/** The rows of one block that no train has taken, in whole columns and without stored zeros. The others are empty. */
export class LooseRows {
  readonly rowStart: Int32Array = new Int32Array(BLOCK + 1);
  /** The row of the matrix at which the block starts. */
  top = 0;
  column: Int32Array = new Int32Array(0);
  value: Float64Array = new Float64Array(0);

  lengthOf(r: number): number {
    return this.rowStart[r + 1] - this.rowStart[r];
  }

  /** Reads the block that starts at row `first`. */
  read(strips: readonly Strip[], first: number, taken: Uint8Array): void {
    this.top = first;
    let count = 0;
    for (const { top, rows, parts } of strips) {
      for (let i = Math.max(first, top); i < Math.min(first + BLOCK, top + rows); i++) {
        for (let p = 0; p < parts.length && !taken[i]; p++) {
          const { rowStart, column, value, left } = parts[p];
          const start = rowStart[i - top];
          const end = rowStart[i - top + 1];
          if (count + end - start > this.column.length) this.grow(count + end - start);
          const { column: columns, value: values } = this;
          for (let k = start; k < end; k++) {
            if (value[k] === 0) continue;
            columns[count] = left + column[k];
            values[count++] = value[k];
          }
        }
        this.rowStart[i - first + 1] = count;
      }
    }
  }

  private grow(entries: number): void {
    const { column, value } = this;
    this.column = new Int32Array(2 * entries);
    this.value = new Float64Array(2 * entries);
    this.column.set(column);
    this.value.set(value);
  }
}

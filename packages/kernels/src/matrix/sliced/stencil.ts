import type { Strip } from "./strips";
import type { Train } from "./trains";

/**
 * The steps of one train after another, in arrays that are reused. Step k is entry k of each row. In row t of the
 * train its column is `column[k] + t·stride[k]`, and its values for pair p of slice s are at
 * `address[k] + s·advance[k] + p·apart[k]`. A constant has no advance, and a step of zeros no address.
 */
export class Stencil {
  length = 0;
  column: Int32Array = new Int32Array(0);
  stride: Int32Array = new Int32Array(0);
  address: Uint32Array = new Uint32Array(0);
  advance: Int32Array = new Int32Array(0);
  apart: Int32Array = new Int32Array(0);
  /** In the first row. */
  value: Float64Array = new Float64Array(0);
  /** Whether any other row has another value. */
  varies: Uint8Array = new Uint8Array(0);

  /** Takes the columns and the first values of a train. */
  read({ parts }: Strip, { first, stride: rowStride }: Train): void {
    this.length = parts.reduce((sum, { rowStart }) => sum + rowStart[first + 1] - rowStart[first], 0);
    if (this.length > this.column.length) this.reserve(2 * this.length);
    let k = 0;
    for (const { rowStart, column, value, left } of parts) {
      const toNext = rowStart[first + rowStride] - rowStart[first];
      for (let at = rowStart[first]; at < rowStart[first + 1]; at++, k++) {
        this.column[k] = left + column[at];
        this.stride[k] = column[at + toNext] - column[at];
        this.value[k] = value[at];
      }
    }
  }

  /** Whether steps k and k + 1 read neighbouring columns at a stride of 2, so that they can share their loads of x. */
  meetsNext(k: number): boolean {
    const { column, stride } = this;
    return k + 1 < this.length && stride[k] === 2 && stride[k + 1] === 2 && column[k + 1] === column[k] + 1;
  }

  private reserve(steps: number): void {
    [this.column, this.stride, this.advance, this.apart] = Array.from({ length: 4 }, () => new Int32Array(steps));
    this.address = new Uint32Array(steps);
    this.value = new Float64Array(steps);
    this.varies = new Uint8Array(steps);
  }
}

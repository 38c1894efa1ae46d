import { checkCount } from "../limits";

/** Numbers whose count is known only at the end of the text. */
export class NumberList {
  count = 0;
  private room = new Float64Array(16);

  push(value: number): void {
    if (this.count === this.room.length) this.reserve(1);
    this.room[this.count++] = value;
  }

  append(values: Float64Array): void {
    this.reserve(values.length);
    this.room.set(values, this.count);
    this.count += values.length;
  }

  get values(): Float64Array {
    return this.room.subarray(0, this.count);
  }

  private reserve(more: number): void {
    const needed = checkCount("values", this.count + more);
    if (needed <= this.room.length) return;
    const { values } = this;
    this.room = new Float64Array(2 * needed);
    this.room.set(values);
  }
}

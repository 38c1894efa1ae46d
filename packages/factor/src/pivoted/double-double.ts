// Numbers as the unevaluated sum of two doubles, which carries about 32 digits (Dekker, 1971).

/** Splits a double into two halves whose products are exact. */
const SPLITTER = 2 ** 27 + 1;

/** A vector of such numbers. */
export class DoubleDoubles {
  high: Float64Array;
  low: Float64Array;

  constructor(length: number) {
    this.high = new Float64Array(length);
    this.low = new Float64Array(length);
  }

  set(i: number, high: number, low = 0): void {
    this.high[i] = high;
    this.low[i] = low;
  }

  /** this[i] −= a·b. */
  subtractProduct(i: number, aHigh: number, aLow: number, bHigh: number, bLow: number): void {
    const product = aHigh * bHigh;
    const a1 = SPLITTER * aHigh - (SPLITTER * aHigh - aHigh);
    const b1 = SPLITTER * bHigh - (SPLITTER * bHigh - bHigh);
    const a2 = aHigh - a1;
    const b2 = bHigh - b1;
    const productError = a1 * b1 - product + a1 * b2 + a2 * b1 + a2 * b2 + (aHigh * bLow + aLow * bHigh);
    const old = this.high[i];
    const difference = old - product;
    const taken = difference - old;
    const error = old - (difference - taken) - (product + taken) + (this.low[i] - productError);
    this.setSum(i, difference, error);
  }

  /** this[i] /= b. */
  divide(i: number, bHigh: number, bLow: number): void {
    const quotient = this.high[i] / bHigh;
    this.subtractProduct(i, quotient, 0, bHigh, bLow);
    this.setSum(i, quotient, this.high[i] / bHigh);
  }

  /** Keeps the entries. */
  growTo(length: number): void {
    const { high, low } = this;
    this.high = new Float64Array(length);
    this.low = new Float64Array(length);
    this.high.set(high);
    this.low.set(low);
  }

  private setSum(i: number, a: number, b: number): void {
    const sum = a + b;
    const taken = sum - a;
    this.high[i] = sum;
    this.low[i] = a - (sum - taken) + (b - taken);
  }
}

/** A seeded stream that is the same on every platform: a linear congruential state, scrambled on the way out. */
export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = seed;
  }

  /** A whole number from 0 to limit − 1. */
  below(limit: number): number {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) | 0;
    const bits = Math.imul(this.state ^ (this.state >>> 15), 0x9e3779b1);
    return Math.floor((((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32) * limit);
  }

  /** One of 1/64, 2/64, …, 1. Sums of products of a few such numbers are exact. */
  magnitude(): number {
    return (1 + this.below(64)) / 64;
  }

  /** A magnitude with either sign. */
  signed(): number {
    return (2 * this.below(2) - 1) * this.magnitude();
  }

  /** 0 to length − 1 in random order. */
  permutation(length: number): Int32Array {
    const order = new Int32Array(length);
    for (let k = 0; k < length; k++) {
      const other = this.below(k + 1);
      order[k] = order[other];
      order[other] = k;
    }
    return order;
  }
}

/** Seeded random numbers (Mulberry32). */
export class Draws {
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed + 1, 0x9e3779b1);
  }

  /** In [0, 1). */
  next(): number {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let bits = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  }

  between(least: number, most: number): number {
    return least + (most - least) * this.next();
  }

  /** Both ends included. */
  integer(least: number, most: number): number {
    return Math.floor(this.between(least, most + 1));
  }

  /** 10 to a power between the two. */
  decades(least: number, most: number): number {
    return 10 ** this.between(least, most);
  }

  /** Of either sign, and not small. */
  signed(): number {
    return this.between(0.2, 1) * this.oneOf([-1, 1]);
  }

  oneOf<Item>(items: readonly Item[]): Item {
    return items[this.integer(0, items.length - 1)];
  }

  permutation(length: number): number[] {
    const keys = Array.from({ length }, () => this.next());
    return [...keys.keys()].sort((i, j) => keys[i] - keys[j]);
  }
}

import type { Ownership } from "./ownership";

/** Numbers distinct indices in the order in which they are first seen, in memory that grows with their count alone. */
export class IndexTable {
  count = 0;
  /** The index that has each number. */
  indices = new Int32Array(512);
  /** Open addressing, at most half full: 1 more than a number, or 0. */
  private slots = new Int32Array(1024);
  private shift = 22;

  /** The number of an index, or −1 if it has none. */
  find(index: number): number {
    return this.slots[this.slotOf(index)] - 1;
  }

  numberOf(index: number): number {
    const slot = this.slotOf(index);
    if (this.slots[slot] > 0) return this.slots[slot] - 1;
    this.indices[this.count] = index;
    this.slots[slot] = ++this.count;
    if (this.count === this.indices.length) this.grow();
    return this.count - 1;
  }

  private slotOf(index: number): number {
    const { slots, indices } = this;
    // Fibonacci hashing of all but the last bits, so that neighbours stay in one line of the cache.
    let slot = (Math.imul(index >> 3, 0x9e3779b1) >>> this.shift) ^ (index & 7);
    while (slots[slot] > 0 && indices[slots[slot] - 1] !== index) slot = (slot + 1) & (slots.length - 1);
    return slot;
  }

  private grow(): void {
    const known = this.indices;
    this.indices = new Int32Array(2 * known.length);
    this.indices.set(known);
    this.slots = new Int32Array(2 * this.slots.length);
    this.shift--;
    for (let k = 0; k < known.length; k++) this.slots[this.slotOf(known[k])] = k + 1;
  }
}

/** Ghosts are few, so their final numbers are put in only where a run of this many entries has one. */
const RUN = 256;

/**
 * Numbers global columns locally: a rank's own first, and then its ghosts in ascending order, which it returns.
 * `local` may be `global` itself.
 */
export function localizeColumns(ownership: Ownership, global: Int32Array, local: Int32Array): Int32Array {
  const { first, count } = ownership;
  const table = new IndexTable();
  const runsWithGhosts: number[] = [];
  for (let start = 0; start < global.length; start += RUN) {
    let reachesOut = false;
    for (let k = start, end = Math.min(start + RUN, global.length); k < end; k++) {
      const own = global[k] - first;
      if (own >= 0 && own < count) {
        local[k] = own;
      } else {
        local[k] = count + table.numberOf(global[k]);
        reachesOut = true;
      }
    }
    if (reachesOut) runsWithGhosts.push(start);
  }
  const ghosts = table.indices.slice(0, table.count).sort();
  const sorted = new Int32Array(ghosts.length);
  for (let g = 0; g < ghosts.length; g++) sorted[table.numberOf(ghosts[g])] = count + g;
  for (const start of runsWithGhosts) {
    for (let k = start, end = Math.min(start + RUN, local.length); k < end; k++) {
      if (local[k] >= count) local[k] = sorted[local[k] - count];
    }
  }
  return ghosts;
}

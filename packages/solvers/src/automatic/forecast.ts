// A forecast of the cost of a factor that takes no ordering. A breadth-first search that has covered half of a mesh
// has a frontier of some size s that cuts it in two, and nested dissection then takes of the order of s³ operations
// (George, 1973). An iteration with multigrid takes a fixed number for each entry. The ratio of the two stays small in
// two dimensions, and grows like the number of unknowns in three.
import type { SaddleSystem } from "@spal/core";
import { type PlacedBlock, placeBlocks } from "@spal/kernels/wasm";

/** The s³ for each entry of K from which a factor takes several times as long as an iteration. */
const OPERATIONS_PER_ENTRY = 15_000;
/** A factor with a smaller s³ is quick anyway. */
const LEAST_OPERATIONS = 1e10;
/** A frontier with more than this share of the unknowns is that of a tree or a star, not a measure of fill. */
const MOST_SHARE = 1 / 8;
/** The share of the unknowns that the search visits before it may give up. */
const SAMPLE = 1 / 200;
/** Where searches start, as shares of the unknowns. The first may lie in a small separate body, and tell nothing. */
const STARTS = [0, 0.5, 0.85];
/** A row this many times longer than the mean is dense. An ordering puts it last, so the search leaves it out. */
const DENSE = 20;

class Search {
  /** The unknowns in the order of their discovery. */
  private readonly queue: Int32Array;
  private readonly seen: Uint8Array;
  private readonly blocks: readonly PlacedBlock[];
  private readonly longest: number;
  visited = 0;
  found = 0;

  /** Starts from the first row from `from` on of a typical length, which is not that of a boundary condition. */
  constructor({ size: rows, entries, given }: SaddleSystem, from: number) {
    this.blocks = placeBlocks(given);
    this.queue = new Int32Array(rows);
    this.seen = new Uint8Array(rows);
    this.longest = (DENSE * entries) / rows;
    const start = this.seen.findIndex(
      (_, i) => i >= from && this.lengthOf(i) >= entries / rows / 2 && this.lengthOf(i) <= this.longest,
    );
    if (start < 0) return;
    this.queue[this.found++] = start;
    this.seen[start] = 1;
  }

  /** Finds the next level. Returns how many unknowns of this one border on it. */
  advance(level: number): number {
    const end = this.found;
    const borders = new Uint8Array(end - this.visited);
    // `seen` holds 1, 2 or 3 in turn for the levels, which tells the next one from this one and the one before.
    const mark = 1 + ((level + 1) % 3);
    let frontier = 0;
    for (const block of this.blocks) frontier += this.spread(block, borders, mark);
    this.visited = end;
    return frontier;
  }

  private lengthOf(i: number): number {
    let length = 0;
    for (const { top, rows, rowStart } of this.blocks) {
      if (i >= top && i < top + rows) length += rowStart[i - top + 1] - rowStart[i - top];
    }
    return length;
  }

  /** Follows one block's entries from this level. Returns how many more of its unknowns are found to border. */
  private spread(block: PlacedBlock, borders: Uint8Array, mark: number): number {
    let frontier = 0;
    for (let place = 0; place < borders.length; place++) {
      const i = this.queue[this.visited + place] - block.top;
      const reaches = i >= 0 && i < block.rows ? this.visit(block, i, mark) : 0;
      frontier += reaches & ~borders[place];
      borders[place] |= reaches;
    }
    return frontier;
  }

  /** 1 if row i of a block has an entry in the next level, otherwise 0. */
  private visit({ left, rowStart, column }: PlacedBlock, i: number, mark: number): number {
    const { seen } = this;
    const end = rowStart[i + 1];
    if (end - rowStart[i] > this.longest) return 0;
    let reaches = 0;
    for (let k = rowStart[i]; k < end; k++) {
      const j = left + column[k];
      if (seen[j] === 0) {
        seen[j] = mark;
        this.queue[this.found++] = j;
      }
      reaches |= +(seen[j] === mark);
    }
    return reaches;
  }
}

/**
 * The size of a separator that makes a factor of K clearly slower than iteration, or nothing if none is found.
 * One of fewer than `least` unknowns does not count.
 */
export function wideSeparator(K: SaddleSystem, least = 0): number | undefined {
  const wide = Math.max(Math.cbrt(Math.max(OPERATIONS_PER_ENTRY * K.entries, LEAST_OPERATIONS)), least);
  if (wide > MOST_SHARE * K.size) return undefined;
  for (const start of STARTS) {
    const search = new Search(K, start * K.size);
    const separator = widen(search, K.size, wide);
    if (separator !== undefined || search.found >= K.size / 2) return separator;
  }
  return undefined;
}

/** Advances until the frontier is `wide`, or shows that it will not be. */
function widen(search: Search, size: number, wide: number): number | undefined {
  const half = size / 2;
  for (let level = 0; ; level++) {
    const frontier = search.advance(level);
    // What has been found so far is half of a mesh of its own, whose factor is no larger than that of the whole.
    if (frontier >= wide && frontier <= MOST_SHARE * Math.min(2 * search.visited, size)) return frontier;
    if (search.found >= half) return frontier >= wide && frontier <= MOST_SHARE * size ? frontier : undefined;
    // In three dimensions the frontier grows like the power ⅔ of what it encloses. A plane mesh soon falls behind.
    const promised = frontier * (half / search.visited) ** (2 / 3);
    if (frontier === 0 || (search.visited >= SAMPLE * size && promised < wide / 2)) return undefined;
  }
}

/** The separator whose dense block takes these bytes in single precision. The factor of a mesh exceeds that block. */
export const separatorFilling = (bytes: number): number => Math.sqrt(bytes / 4);

// What can be learnt about the cost of a factor without an ordering. A breadth-first search that has covered half of a
// mesh has a frontier that cuts it in two, much as the first separator of nested dissection does.
import type { SaddleSystem } from "@spal/core";
import { type PlacedBlock, placeBlocks } from "@spal/kernels/wasm";

/** The factor of a mesh with a narrower separator takes less time than setting up multigrid. */
const LEAST_SEPARATOR = 1200;
/** No solid mesh has shorter rows. A tree has, and its wide frontiers make no fill. */
const LEAST_PER_ROW = 5;
/** A frontier with more than this share of the unknowns is that of a tree or a star, not a measure of fill. */
const MOST_SHARE = 1 / 5;
/** The share of the unknowns that the search visits before it may give up. */
const SAMPLE = 1 / 200;
/**
 * A frontier grows like a power of what it encloses, which is measured over this span: ½ in a plane mesh, ⅔ in a solid
 * one, and 1 in a graph without geometry, which multigrid cannot coarsen. `least` and `most` lie between these.
 */
const GROWTH = { span: 6, least: 0.58, most: 0.9 } as const;
/** Where searches start, as shares of the unknowns. The first may lie in a small separate body, and tell nothing. */
const STARTS = [0.5, 0, 0.85];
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
    let start = Math.ceil(from);
    while (start < rows && !(this.lengthOf(start) >= entries / rows / 2 && this.lengthOf(start) <= this.longest))
      start++;
    if (start === rows) return;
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

type Cut = number | "plane" | undefined;

/**
 * The size of a separator through the middle of a solid mesh, or "plane". Nothing for any other matrix, or a small one.
 * The search ends early at a size that the caller finds ample.
 */
export function wideSeparator(K: SaddleSystem, isAmple?: (separator: number) => boolean): Cut {
  if (LEAST_SEPARATOR > MOST_SHARE * K.size || K.entries < LEAST_PER_ROW * K.size) return undefined;
  for (const start of STARTS) {
    const search = new Search(K, start * K.size);
    const separator = searchHalf(search, K.size, isAmple);
    if (separator === "no mesh") return undefined;
    if (separator !== undefined || search.found >= K.size / 2) return separator;
  }
  return undefined;
}

/** Advances until half of the unknowns are found, or until the frontier shows that it will stay narrow. */
function searchHalf(search: Search, size: number, isAmple?: (separator: number) => boolean): Cut | "no mesh" {
  const half = size / 2;
  let widest = 0;
  /** The first level of a telling size. Once the growth from there has been judged, no later level is far enough on. */
  let early: { visited: number; readonly frontier: number } | undefined;
  for (let level = 0; search.found < half; level++) {
    const frontier = search.advance(level);
    const { visited } = search;
    // What has been found so far is half of a mesh of its own, whose factor is no larger than that of the whole.
    const enclosed = search.found >= half ? size : 2 * visited;
    if (frontier <= MOST_SHARE * enclosed) widest = Math.max(widest, frontier);
    // In three dimensions the frontier grows like the power ⅔ of what it encloses. A plane mesh soon falls behind.
    const promised = frontier * (half / visited) ** (2 / 3);
    if (frontier === 0 || (visited >= SAMPLE * size && promised < LEAST_SEPARATOR / 2)) break;
    if (search.found >= half && frontier > MOST_SHARE * size) return undefined;
    if (visited >= SAMPLE * size) early ??= { visited, frontier };
    if (early !== undefined && visited >= GROWTH.span * early.visited) {
      const power = Math.log(frontier / early.frontier) / Math.log(visited / early.visited);
      if (power < GROWTH.least) return "plane";
      if (power > GROWTH.most) return "no mesh";
      early.visited = Infinity;
    }
    if (early?.visited === Infinity && widest >= LEAST_SEPARATOR && isAmple?.(widest)) break;
  }
  // Only without geometry can a search leap over the whole span.
  if (search.found >= half && early?.visited !== Infinity) return "no mesh";
  return widest >= LEAST_SEPARATOR ? widest : undefined;
}

import type { LooseRows } from "./loose-rows";

/**
 * Two or three rows in turn that can share their columns, as the components of a vector field do at a node of any
 * mesh. They begin with `repeated` entries that are the same in each row but one column further on, as in a vector
 * Laplacian. Their other entries lie in `shared` columns in all, and a row that lacks one of those gets a zero.
 */
export interface Node {
  readonly first: number;
  readonly height: number;
  readonly repeated: number;
  readonly shared: number;
}

export const HEIGHTS = [2, 3] as const;

/** A column and a value. */
const LOOSE_BYTES = 12;
const sharedBytes = (height: number): number => 4 + 8 * height;

export const bytesOf = ({ height, repeated, shared }: Omit<Node, "first">): number =>
  LOOSE_BYTES * repeated + sharedBytes(height) * shared;

/** How many leading entries of row r + offset are those of row r, moved right by `offset`. */
function countRepeated(A: LooseRows, r: number, offset: number): number {
  const { rowStart, column, value } = A;
  const [own, other] = [rowStart[r], rowStart[r + offset]];
  const length = Math.min(A.lengthOf(r), A.lengthOf(r + offset));
  let k = 0;
  while (k < length && column[other + k] === column[own + k] + offset && value[other + k] === value[own + k]) k++;
  return k;
}

/** Beyond every column. */
export const NO_COLUMN = 2 ** 30 - 1;

/** The columns that the rows have among them after `skipped` entries, or Infinity once that is sure to pass `most`. */
function countShared(
  { rowStart, column }: LooseRows,
  r: number,
  height: number,
  skipped: number,
  most: number,
): number {
  // A pair is a triple whose last row comes twice.
  const last = r + height - 1;
  const endI = rowStart[r + 1];
  const endJ = rowStart[r + 2];
  const endK = rowStart[last + 1];
  let i = rowStart[r] + skipped;
  let j = rowStart[r + 1] + skipped;
  let k = rowStart[last] + skipped;
  let count = 0;
  for (; i < endI || j < endJ || k < endK; count++) {
    const a = i < endI ? column[i] : NO_COLUMN;
    const b = j < endJ ? column[j] : NO_COLUMN;
    const c = k < endK ? column[k] : NO_COLUMN;
    const least = Math.min(a, b, c);
    if ((a !== b || b !== c) && count + Math.max(endI - i, endJ - j, endK - k) > most) return Infinity;
    if (a === least) i++;
    if (b === least) j++;
    if (c === least) k++;
  }
  return count;
}

/** The node of this height at row r, if it saves more than `least` bytes against loose rows. */
function nodeAt(A: LooseRows, r: number, height: number, least: number): (Node & { saved: number }) | undefined {
  let repeated = A.lengthOf(r);
  for (let offset = 1; offset < height; offset++) {
    if (A.lengthOf(r + offset) === 0) return undefined;
    repeated = Math.min(repeated, countRepeated(A, r, offset));
  }
  const loose = LOOSE_BYTES * (A.rowStart[r + height] - A.rowStart[r]);
  const most = (loose - least - LOOSE_BYTES * repeated) / sharedBytes(height);
  const shared = countShared(A, r, height, repeated, most);
  const saved = loose - bytesOf({ height, repeated, shared });
  return saved > least ? { first: r, height, repeated, shared, saved } : undefined;
}

/** Loose rows often have narrow columns, so a node must save this much for each entry of its first row. */
const LEAST_SAVING = 1;

/** The nodes among the first `rows` rows of a block. A row that a train has taken is empty, and joins none. */
export function findNodes(A: LooseRows, rows: number): Node[] {
  const nodes: Node[] = [];
  for (let r = 0; r + 1 < rows; ) {
    const pair = A.lengthOf(r) > 0 ? nodeAt(A, r, 2, LEAST_SAVING * A.lengthOf(r)) : undefined;
    const node = (pair && r + 2 < rows && nodeAt(A, r, 3, pair.saved)) || pair;
    if (node !== undefined) nodes.push(node);
    r += node?.height ?? 1;
  }
  return nodes;
}

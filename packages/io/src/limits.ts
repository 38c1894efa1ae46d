import { formatBytes } from "@spal/kernels";
import { refuse } from "./errors";

/** What a file may ask for. docs/files.md states each of these. */
export const LIMITS = {
  /** Rows, columns and entries of one variable: indices are 32-bit. */
  count: 2 ** 31 - 2,
  /** Rows or columns that a sparse matrix may have beyond `dimensionPerEntry` for each entry that the file holds. */
  emptyDimension: 2 ** 24,
  dimensionPerEntry: 16,
  /** The same allowance for the entries of an elemental pattern, which has no values to back them. */
  entriesPerElementIndex: 128,
  /** Values that a sparse variable may expand to when it is read as vectors of a length that the caller gives. */
  expandedValues: 2 ** 27,
  vectors: 2 ** 16,
  lineBytes: 2 ** 28,
  /** A line is held whole, so in a gzip file it is also bound by this, plus `gzipLineRatio` times the file's size. */
  gzipLineBytes: 2 ** 25,
  gzipLineRatio: 50,
  /** Lines that are not plain numbers or comments are slow to read. A gzip file may have so many, plus two for each byte. */
  gzipUnusualLines: 2 ** 19,
  valuesPerLine: 2 ** 24,
  /** A binary file, or one decompressed variable, is held in a single array. */
  binaryBytes: 2 ** 32 - 1,
  /** A gzip file may expand to this many bytes, plus `gzipRatio` times its own size. */
  gzipBytes: 2 ** 28,
  gzipRatio: 200,
  /** The same for one compressed variable inside a file. */
  variableBytes: 2 ** 30,
  gzipLayers: 2,
  structDepth: 32,
  variables: 20_000,
  archiveMembers: 4096,
};

/** A count that a file states. */
export function checkCount(what: string, count: number, line?: number): number {
  if (!(Number.isInteger(count) && count >= 0)) {
    refuse(`The number of ${what} must be a whole number of at least 0, but is ${count}.`, { line });
  }
  if (count > LIMITS.count) refuse(`The file claims ${count} ${what}; the limit is ${LIMITS.count}.`, { line });
  return count;
}

/** Memory for rows and columns must be backed by entries, or a few bytes could ask for gigabytes. */
export function checkSparseShape(rows: number, columns: number, entries: number, line?: number): void {
  checkCount("rows", rows, line);
  checkCount("columns", columns, line);
  checkCount("entries", entries, line);
  const most = LIMITS.emptyDimension + LIMITS.dimensionPerEntry * entries;
  if (Math.max(rows, columns) <= most) return;
  const claim = `The file claims a ${rows}×${columns} matrix with an entry count of only ${entries}`;
  refuse(`${claim}; the limit for so few entries is ${most} rows or columns.`, { line });
}

/** Deflate cannot shrink anything by more than this factor. */
const BEST_DEFLATE_RATIO = 1032;

const claimOf = (bytes: number, storedBytes: number) =>
  `A variable claims to hold ${formatBytes(bytes)} in ${formatBytes(storedBytes)}`;

/** Before a variable is decompressed: `bytes` is what it claims to need, and `storedBytes` what holds it. */
export function checkExpansion(bytes: number, storedBytes: number): void {
  if (bytes > BEST_DEFLATE_RATIO * storedBytes) {
    refuse(`${claimOf(bytes, storedBytes)}, which is impossible: the file is damaged.`);
  }
  checkDecodedSize(bytes, storedBytes);
}

/** Before a variable's numbers are widened to doubles, which take `bytes`. */
export function checkDecodedSize(bytes: number, storedBytes: number): void {
  const most = Math.min(LIMITS.variableBytes + LIMITS.gzipRatio * storedBytes, LIMITS.binaryBytes);
  if (bytes > most) refuse(`${claimOf(bytes, storedBytes)}; the limit is ${formatBytes(most)}.`);
}

/** Before one more variable is listed, inside `depth` structs. */
export function checkListing(listed: number, depth = 0): void {
  if (listed >= LIMITS.variables) refuse(`It holds more than ${LIMITS.variables} variables, which is the limit.`);
  if (depth > LIMITS.structDepth) {
    refuse(`Structs are nested more than ${LIMITS.structDepth} deep, which is the limit.`);
  }
}

import type { Symmetry } from "./triplets";

/** What the banner and the size line of a Matrix Market file say. */
export interface Header {
  sparse: boolean;
  /** The object "vector" has one size and one index, where "matrix" has two. */
  indices: 1 | 2;
  field: "real" | "pattern" | "complex";
  symmetry: Symmetry;
  rows: number;
  columns: number;
  /** How many entries or values follow. */
  count: number;
  bannerLine: number;
  sizeLine: number;
  /** A spreadsheet has saved the file as CSV. Otherwise a comma can only be part of a number. */
  commasSeparate: boolean;
}

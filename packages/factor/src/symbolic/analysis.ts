/** The fill-reducing orderings, by name. */
export type OrderingName = "minimum-degree" | "minimum-fill" | "nested-dissection" | "natural";

/**
 * The assembly tree, as heap addresses of i32 arrays that the Analysis owns. Fronts are numbered in postorder
 * and form a forest. A front is a dense square matrix whose rows, and columns, are its pivots and then its border.
 */
export interface AssemblyTree {
  /** i32[size]: new index → old index. */
  readonly order: number;
  /** i32[size]: old index → new index. */
  readonly position: number;
  /** How many fronts there are. */
  readonly fronts: number;
  /** i32[fronts + 1]: front f eliminates the new indices firstPivot[f] to firstPivot[f + 1] − 1. */
  readonly firstPivot: number;
  /** i32[fronts]: −1 at a root. A front is a root exactly when its border is empty. */
  readonly parent: number;
  /** i32[fronts + 1]: front f owns positions borderStart[f] to borderStart[f + 1] − 1 of `border`. */
  readonly borderStart: number;
  /** i32[borderStart[fronts]]: new indices, ascending within a front, each a pivot or in the border of its parent. */
  readonly border: number;
}

/** An elimination order and the structure of its factor. It serves every matrix with the analysed pattern. */
export interface Analysis {
  /** The order of the matrix. */
  readonly size: number;
  /** The ordering that was used; "given" for the caller's own permutation. */
  readonly ordering: OrderingName | "given";
  /** Entries of L with its diagonal, including the zeros that merged fronts store. */
  readonly factorEntries: number;
  /** Floating-point operations of an LU factorization. A symmetric one takes half. */
  readonly flops: number;
  /** Rows of the largest front. */
  readonly largestFront: number;
  /** For the numeric phase. Reading it after `dispose` is an error. */
  readonly tree: AssemblyTree;
  /** A copy of the elimination order: element k is the unknown that is eliminated k-th. */
  permutation(): Int32Array;
  /** Releases the memory. A second call does nothing. */
  dispose(): void;
}

import { Pattern } from "../ordering/graph/pattern";
import { Ints, Reals } from "../symbolic/memory";

/** Stands for an entry of the complement that cancels, and keeps its place for the next matrix, in which it will not. */
export const CANCELLED: f64 = 1e-90;

/** The entries between each leaf and the kept unknowns, in its row or in its column. */
@unmanaged
export class Couplings {
  /** By leaf: its entries are from start to end − 1. */
  start: Ints;
  end: Ints;
  /** Indices among the kept unknowns, ascending for each leaf. */
  index: Ints;
  value: Reals;
}

/** F = diag(rowScale)·A·diag(columnScale) + diag(shift) as [D U; L R], where D is diagonal and belongs to the leaves. */
@unmanaged
export class Split {
  A: Pattern;
  leafCount: i32;
  keptCount: i32;
  /** The unknowns that are leaves, ascending, and then the others. */
  order: Ints;
  /** By unknown: its index among the kept, or −1 − its index among the leaves. */
  place: Ints;
  rowScale: Reals;
  columnScale: Reals;
  shift: Reals;
  /** By leaf. */
  inversePivot: Reals;
  upper: Couplings;
  /** The same record as `upper` if F is symmetric. */
  lower: Couplings;
  /** Counts: nonzero entries between two leaves, which have no place, and pivots that were raised or are negative. */
  misfits: i32;
  perturbedPivots: i32;
  negativePivots: i32;

  // @inline
  kept(index: i32): i32 {
    return this.order[this.leafCount + index];
  }
}

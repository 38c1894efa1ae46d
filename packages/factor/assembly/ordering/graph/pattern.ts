import { Ints, NONE, Reals } from "../../symbolic/memory";

/** A square matrix in compressed rows, whose columns ascend. */
@unmanaged
export class Pattern {
  size: i32;
  /** The unknowns from this one on are multipliers. */
  primals: i32;
  rowStart: Ints;
  column: Ints;
  value: Reals;
  /** 1 if stored zeros count as absent, and a definite diagonal as there to stay. */
  byValue: i32;

  // @inline
  row(i: i32): Ints {
    return this.column.from(this.rowStart[i]);
  }

  // @inline
  length(i: i32): i32 {
    return this.rowStart[i + 1] - this.rowStart[i];
  }

  /** How many entries of row i are in primal columns. */
  // @inline
  primalLength(i: i32): i32 {
    const row = this.row(i);
    let length = this.length(i);
    while (length > 0 && row[length - 1] >= this.primals) length--;
    return length;
  }

  /** Where entry (i, j) is stored, or NONE. */
  find(i: i32, j: i32): i32 {
    const column = this.column;
    let low = this.rowStart[i];
    let length = this.length(i);
    if (length === 0) return NONE;
    for (; length > 1; length -= length >> 1) low += (length >> 1) & -i32(column[low + (length >> 1)] <= j);
    return column[low] === j ? low : NONE;
  }

  // @inline
  has(i: i32, j: i32): bool {
    return this.find(i, j) !== NONE;
  }

  /** Whether the entry that is stored at k has a place in the factor. */
  // @inline
  counts(k: i32): bool {
    return this.value[k] !== 0 || !this.byValue;
  }

  /** The size of a diagonal entry. */
  diagonal(i: i32): f64 {
    const k = this.find(i, i);
    return k === NONE ? 0 : abs(this.value[k]);
  }

  /** Whether row i counts as having no entry off the diagonal, like that of a Dirichlet condition. */
  isIsolated(i: i32): bool {
    if (!this.byValue) return false;
    for (let k = this.rowStart[i], end = this.rowStart[i + 1]; k < end; k++) {
      if (this.value[k] !== 0 && this.column[k] !== i) return false;
    }
    return true;
  }
}

/** Whether second[k] = first[k] + shift throughout. */
// @inline
export function isShifted(first: Ints, second: Ints, length: i32, shift: i32): bool {
  let k = 0;
  for (; k + 4 <= length; k += 4) {
    const difference = i32x4.sub(second.four(k), first.four(k));
    if (v128.any_true(i32x4.ne(difference, i32x4.splat(shift)))) return false;
  }
  for (; k < length; k++) if (second[k] - first[k] !== shift) return false;
  return true;
}

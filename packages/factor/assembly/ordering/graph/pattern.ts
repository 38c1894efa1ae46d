import { Ints, Reals } from "../../symbolic/memory";

/** A square matrix in compressed rows, whose columns ascend. */
@unmanaged
export class Pattern {
  size: i32;
  /** The unknowns from this one on are multipliers. */
  primals: i32;
  rowStart: Ints;
  column: Ints;
  value: Reals;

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

  has(i: i32, j: i32): bool {
    const row = this.row(i);
    for (let k = 0, length = this.length(i); k < length; k++) if (row[k] >= j) return row[k] === j;
    return false;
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

import { Ints, Reals } from "@spal/kernels/assembly/arrays";

/** The rows of boundary conditions and of pinned unknowns are so. */
export const UNCOUPLED: i32 = -1;

/** A square K in compressed rows, and what one pass over it says about each row. */
@unmanaged
export class Survey {
  rows: i32;
  rowStart: Ints;
  column: Ints;
  value: Reals;
  diagonal: Reals;
  /** Where the largest entry off the diagonal is stored, or UNCOUPLED if all are zero. */
  strongest: Ints;

  // @inline
  isCoupled(i: i32): bool {
    return this.strongest[i] !== UNCOUPLED;
  }

  entryAt(i: i32, j: i32): f64 {
    const column = this.column;
    let low = this.rowStart[i];
    let length = this.rowStart[i + 1] - low;
    if (length === 0) return 0;
    for (; length > 1; length -= length >> 1) low += (length >> 1) & -i32(column[low + (length >> 1)] <= j);
    return column[low] === j ? this.value[low] : 0;
  }
}

// @inline
export function signOf(entry: f64): i32 {
  return i32(entry > 0) - i32(entry < 0);
}

/** A block kernel. Magnitudes are compared by their bits, which takes no branch. */
export function surveyRows(first: i32, last: i32, K: Survey): void {
  const column = K.column;
  const value = K.value;
  for (let i = first; i < last; i++) {
    let own = -1;
    let largest: u64 = 0;
    let place = UNCOUPLED;
    for (let k = K.rowStart[i], end = K.rowStart[i + 1]; k < end; k++) {
      const onDiagonal = column[k] === i;
      const size = select<u64>(0, load<u64>(changetype<usize>(value.from(k))) << 1, onDiagonal);
      own = select<i32>(k, own, onDiagonal);
      place = select<i32>(k, place, size > largest);
      largest = max<u64>(size, largest);
    }
    K.diagonal[i] = own < 0 ? 0 : value[own];
    K.strongest[i] = place;
  }
}

export function hasEmptyRow(K: Survey): bool {
  for (let i = 0; i < K.rows; i++) if (!K.isCoupled(i) && K.diagonal[i] === 0) return true;
  return false;
}

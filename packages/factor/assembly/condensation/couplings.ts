// Copies the rows and columns of the leaves out of A, scaled, and inverts their pivots.
import { fill } from "../symbolic/memory";
import { Split } from "./split";

/** A pivot below this fraction of the largest entry in its row is raised to it. */
const LEAST_PIVOT: f64 = 1e-16;

/** Gives each leaf the room of its row in A, and returns the total. */
export function placeRows(split: Split): i32 {
  let total = 0;
  for (let leaf = 0; leaf < split.leafCount; leaf++) {
    split.upper.start[leaf] = total;
    total += split.A.length(split.order[leaf]);
  }
  return total;
}

// @inline
function count(split: Split, field: usize, by: i32): void {
  atomic.add<i32>(changetype<usize>(split) + field, by);
}

/** A block kernel over the leaves. */
export function gatherRows(first: i32, last: i32, split: Split): void {
  const A = split.A;
  const column = A.column;
  const value = A.value;
  const place = split.place;
  const columnScale = split.columnScale;
  const upper = split.upper;
  const index = upper.index;
  const coupling = upper.value;
  let misfits = 0;
  let negative = 0;
  for (let leaf = first; leaf < last; leaf++) {
    const i = split.order[leaf];
    const rowScale = split.rowScale[i];
    let pivot = split.shift[i];
    let largest = f64x2.splat(0);
    let to = upper.start[leaf];
    for (let k = A.rowStart[i], end = A.rowStart[i + 1]; k < end; k++) {
      const j = column[k];
      const entry = rowScale * value[k] * columnScale[j];
      if (j === i) {
        pivot += entry;
      } else if (A.counts(k)) {
        largest = f64x2.pmax(largest, f64x2.splat(abs(entry)));
        misfits += place[j] >>> 31;
        index[to] = place[j];
        coupling[to++] = entry;
      }
    }
    upper.end[leaf] = to;
    const least = LEAST_PIVOT * f64x2.extract_lane(largest, 0);
    if (!(abs(pivot) > least)) {
      pivot = copysign(least > 0 ? least : LEAST_PIVOT, pivot === 0 ? split.shift[i] : pivot);
      count(split, offsetof<Split>("perturbedPivots"), 1);
    }
    negative += i32(pivot < 0);
    split.inversePivot[leaf] = 1 / pivot;
  }
  count(split, offsetof<Split>("misfits"), misfits);
  count(split, offsetof<Split>("negativePivots"), negative);
}

/** Fills `lower`, which has room for the entries in the rows of the kept unknowns. */
export function gatherColumns(split: Split): void {
  const A = split.A;
  const place = split.place;
  const lower = split.lower;
  const end = lower.end;
  fill(end, split.leafCount, 0);
  for (let row = 0; row < split.keptCount; row++) {
    for (let i = split.kept(row), k = A.rowStart[i], stop = A.rowStart[i + 1]; k < stop; k++) {
      if (place[A.column[k]] < 0 && A.value[k] !== 0) end[~place[A.column[k]]]++;
    }
  }
  for (let leaf = 0, total = 0; leaf < split.leafCount; leaf++) {
    lower.start[leaf] = total;
    total += end[leaf];
    end[leaf] = lower.start[leaf];
  }
  for (let row = 0; row < split.keptCount; row++) {
    for (let i = split.kept(row), k = A.rowStart[i], stop = A.rowStart[i + 1]; k < stop; k++) {
      const j = A.column[k];
      if (place[j] >= 0 || A.value[k] === 0) continue;
      const to = end[~place[j]]++;
      lower.index[to] = row;
      lower.value[to] = split.rowScale[i] * A.value[k] * split.columnScale[j];
    }
  }
}

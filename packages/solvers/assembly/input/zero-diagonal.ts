// The unknowns that look like multipliers by their diagonal entry. @spal/mpi applies the same rules across ranks.
import { Bytes } from "@spal/kernels/assembly/arrays";
import { Survey } from "./survey";

/** A diagonal entry is negligible below this fraction of what its neighbours would add to it, Kᵢⱼ²/Kⱼⱼ. */
const NEGLIGIBLE: f64 = 1e-6;
/** A dense row has this many times the average number of entries. */
const DENSE: f64 = 8;

function hasNegligibleDiagonal(K: Survey, i: i32): bool {
  const own = abs(K.diagonal[i]);
  if (own === 0) return true;
  if (!K.isCoupled(i) || own >= NEGLIGIBLE * abs(K.value[K.strongest[i]])) return false;
  for (let k = K.rowStart[i]; k < K.rowStart[i + 1]; k++) {
    // Of two unknowns whose coupling dwarfs both diagonals, the one with the smaller diagonal is the multiplier.
    const entry = abs(K.value[k]);
    if (own >= NEGLIGIBLE * entry) continue;
    const other = abs(K.diagonal[K.column[k]]);
    if (other > own && own / entry < NEGLIGIBLE * (entry / other)) return true;
  }
  return false;
}

/** A dense row, such as a mean-value constraint, touches the other multipliers without saying anything about them. */
function isDense(K: Survey, i: i32): bool {
  const length = f64(K.rowStart[i + 1] - K.rowStart[i]);
  return length * length > f64(K.rows) && length > DENSE * (f64(K.rowStart[K.rows]) / f64(K.rows));
}

function touchesChosen(K: Survey, i: i32, chosen: Bytes): bool {
  if (!K.isCoupled(i) || isDense(K, i)) return false;
  const least = NEGLIGIBLE * abs(K.value[K.strongest[i]]);
  // Rows are chosen from the last one up.
  for (let k = K.rowStart[i + 1] - 1, first = K.rowStart[i]; k >= first && K.column[k] > i; k--) {
    const j = K.column[k];
    if (chosen[j] && K.value[k] !== 0 && abs(K.value[k]) >= least && !isDense(K, j)) return true;
  }
  return false;
}

/** A singular G has zero diagonal entries too. The multipliers are those that are not coupled to one another. */
export function byZeroDiagonal(K: Survey, chosen: Bytes): void {
  const rows = K.rows;
  let count = 0;
  let trailing = 0;
  let clash = false;
  for (let i = rows - 1; i >= 0; i--) {
    chosen[i] = 0;
    if (!hasNegligibleDiagonal(K, i)) continue;
    if (touchesChosen(K, i, chosen)) {
      clash = true;
      continue;
    }
    chosen[i] = 1;
    if (++count === rows - i) trailing = count;
  }
  // With zeros on both sides, a trailing block that holds most of the candidates is the better reading.
  if (clash && 2 * trailing > count) for (let i = 0; i < rows - trailing; i++) chosen[i] = 0;
}

function hasMirroredEntry(K: Survey, i: i32): bool {
  if (K.entryAt(K.column[K.strongest[i]], i) !== 0) return true;
  for (let k = K.rowStart[i]; k < K.rowStart[i + 1]; k++) {
    if (K.column[k] !== i && K.value[k] !== 0 && K.entryAt(K.column[k], i) !== 0) return true;
  }
  return false;
}

/** Whether most of the flagged rows are coupled to the same unknowns as their columns, as −Bᵀ mirrors B. */
export function isMirrored(K: Survey, flags: Bytes): bool {
  let left = 0;
  for (let i = 0; i < K.rows; i++) left += flags[i] & i32(K.isCoupled(i));
  let votes = 0;
  for (let i = 0; i < K.rows && votes <= left; i++) {
    if (!(flags[i] && K.isCoupled(i))) continue;
    votes += hasMirroredEntry(K, i) ? 1 : -1;
    left--;
  }
  return votes > 0;
}

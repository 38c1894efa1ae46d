// Flags with a 1 for each multiplier, and the order that they give.
import { Bytes, Ints } from "@spal/kernels/assembly/arrays";
import { Survey, signOf } from "./survey";

/** How many coupled rows have a diagonal entry of this sign. */
export function countSign(K: Survey, sign: i32): i32 {
  let count = 0;
  for (let i = 0; i < K.rows; i++) count += i32(signOf(K.diagonal[i]) === sign) & i32(K.isCoupled(i));
  return count;
}

/** Flags the rows whose diagonal entry is zero or has this sign. Returns whether they include all of `others`. */
export function flagSign(K: Survey, sign: f64, flags: Bytes, others: Bytes): bool {
  let missed = 0;
  for (let i = 0; i < K.rows; i++) {
    flags[i] = i32(K.diagonal[i] * sign >= 0);
    missed |= i32(others[i] > flags[i]);
  }
  return missed === 0;
}

/** Whether the coupled rows that are flagged are just those among start, start + stride, … */
function fitsLayout(K: Survey, flags: Bytes, start: i32, stride: i32): bool {
  for (let i = 0, next = start; i < K.rows; i++) {
    if (flags[i] !== i32(i === next) && K.isCoupled(i)) return false;
    if (i === next) next += stride;
  }
  return true;
}

/**
 * If a trailing block or a stride agrees with the flags on every coupled row, sets them to that and returns true.
 * It places the rows that say nothing themselves, such as that of a pinned pressure.
 */
export function makeRegular(K: Survey, flags: Bytes, longestStride: i32): bool {
  let first = 0;
  while (first < K.rows && !(flags[first] && K.isCoupled(first))) first++;
  if (first === K.rows) return false;
  let afterGap = first;
  while (afterGap > 0 && flags[afterGap - 1]) afterGap--;
  for (let stride = 1; stride <= longestStride; stride++) {
    const start = stride === 1 ? afterGap : first % stride;
    if (!fitsLayout(K, flags, start, stride)) continue;
    for (let i = 0; i < K.rows; i++) flags[i] = 0;
    for (let i = start; i < K.rows; i += stride) flags[i] = 1;
    return true;
  }
  return false;
}

/** Lists the primal unknowns and then the multipliers, and returns where those begin. */
export function orderUnknowns(size: i32, flags: Bytes, order: Ints): i32 {
  let split = size;
  for (let i = 0; i < size; i++) split -= flags[i];
  for (let i = 0, taken = 0; i < size; taken += flags[i++]) order[select<i32>(split + taken, i - taken, flags[i])] = i;
  return split;
}

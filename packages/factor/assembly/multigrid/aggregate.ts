// Aggregation (Vaněk, Mandel and Brezina, 1996). `smooth` is the f32 vector v that A nearly annihilates, and node j
// pulls on node i with −aᵢⱼvⱼ, taken with the sign of aᵢᵢ. Positive entries, which elements of higher order have,
// therefore never count as strong.
import { columnAt, ENTRY, endOf, get, put, startOf, valueAt } from "@spal/kernels/assembly/matrix/float32/rows";

/** In place of an aggregate's number. */
const FREE = -1;
const LEFT_OUT = -2;
/** A node whose neighbours pull with less than this fraction of its diagonal is left to the smoother. */
const DOMINATED: f32 = 0.2;

// @inline
function pullOf(entry: usize, smooth: usize): f32 {
  return -valueAt(entry) * get<f32>(smooth, columnAt(entry));
}

/**
 * bound[i] is the least pull that is strong, `threshold` times the greatest, with the sign of aᵢᵢ.
 * damping[i] = ±vᵢ / Σⱼ|aᵢⱼ|vⱼ is a diagonal under which the spectral radius of A is at most 1.
 */
export function strengthBounds(
  first: i32,
  last: i32,
  A: usize,
  smooth: usize,
  threshold: f32,
  bound: usize,
  damping: usize,
  aggregate: usize,
): void {
  for (let i = first; i < last; i++) {
    let diagonal: f32 = 0;
    let most: f32 = 0;
    let least: f32 = 0;
    let sizes: f32 = 0;
    let total: f32 = 0;
    for (let entry = startOf(A, i), end = endOf(A, i); entry < end; entry += ENTRY) {
      const pull = pullOf(entry, smooth);
      if (columnAt(entry) === i) {
        diagonal -= pull;
        continue;
      }
      if (pull > most) most = pull;
      if (pull < least) least = pull;
      sizes += abs(pull);
      total += pull;
    }
    const pulls = (sizes + (diagonal < 0 ? -total : total)) / 2;
    const active = pulls > DOMINATED * abs(diagonal);
    put<f32>(bound, i, threshold * (diagonal < 0 ? least : most));
    put<f32>(damping, i, active ? get<f32>(smooth, i) / copysign<f32>(sizes + abs(diagonal), diagonal) : 0);
    put<i32>(aggregate, i, active ? FREE : LEFT_OUT);
  }
}

/**
 * Makes an aggregate of each free node and its free strong neighbours, if at most the fraction `overlap` of its
 * strong neighbours are taken. It passes over one for which the same entry is less than `mutual` times strong.
 * `count` aggregates exist; returns how many do afterwards.
 */
export function seedAggregates(
  first: i32,
  last: i32,
  A: usize,
  smooth: usize,
  bound: usize,
  overlap: f32,
  mutual: f32,
  aggregate: usize,
  count: i32,
): i32 {
  for (let i = first; i < last; i++) {
    if (get<i32>(aggregate, i) !== FREE) continue;
    const inverse: f32 = 1 / get<f32>(bound, i);
    const end = endOf(A, i);
    let strong = 0;
    let taken = 0;
    for (let entry = startOf(A, i); entry < end; entry += ENTRY) {
      const isStrong = (pullOf(entry, smooth) * inverse >= 1) as i32;
      strong += isStrong;
      taken += isStrong & ((get<i32>(aggregate, columnAt(entry)) >= 0) as i32);
    }
    if ((taken as f32) > overlap * (strong as f32)) continue;
    put<i32>(aggregate, i, count);
    for (let entry = startOf(A, i); entry < end; entry += ENTRY) {
      const j = columnAt(entry);
      if (pullOf(entry, smooth) * inverse < 1 || get<i32>(aggregate, j) !== FREE) continue;
      if (abs(valueAt(entry) * get<f32>(smooth, i)) >= mutual * abs(get<f32>(bound, j))) put<i32>(aggregate, j, count);
    }
    count++;
  }
  return count;
}

/** joined[i] = the aggregate of node i or, if it is free, that of the neighbour that pulls hardest; negative for none. */
export function joinAggregates(
  first: i32,
  last: i32,
  A: usize,
  smooth: usize,
  bound: usize,
  aggregate: usize,
  joined: usize,
): void {
  for (let i = first; i < last; i++) {
    let choice = get<i32>(aggregate, i);
    if (choice === FREE) {
      const sign = copysign<f32>(1, get<f32>(bound, i));
      let hardest: f32 = 0;
      for (let entry = startOf(A, i), end = endOf(A, i); entry < end; entry += ENTRY) {
        const pull = sign * pullOf(entry, smooth);
        if (pull <= hardest || get<i32>(aggregate, columnAt(entry)) < 0) continue;
        hardest = pull;
        choice = get<i32>(aggregate, columnAt(entry));
      }
    }
    put<i32>(joined, i, choice);
  }
}

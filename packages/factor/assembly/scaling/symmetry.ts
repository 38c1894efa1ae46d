// Looks for row signs that make a matrix symmetric. Rows whose signs depend on each other form a tree:
// link[i] = 2·parent + (1 if row i's sign is opposite to its parent's), and a root is its own parent.
import { Pattern } from "../ordering/graph/pattern";
import { Ints, Reals } from "../symbolic/memory";

/** The difference that rounding in an assembly leaves between mirror entries of an equilibrated matrix. */
const TOLERANCE: f64 = 1e-14;

/** 2·root + (1 if row i's sign is opposite to the root's). Halves the path on the way. */
function signOf(link: Ints, i: i32): i32 {
  let parity = 0;
  let row = i;
  for (let up = link[row]; up >>> 1 !== row; up = link[row]) {
    const further = link[up >>> 1] ^ (up & 1);
    link[row] = further;
    parity ^= further & 1;
    row = further >>> 1;
  }
  return 2 * row + parity;
}

/** Passes the entries of row j from `at` on that lie before column i. Returns −1 unless they are all negligible. */
function passUnmatched(A: Pattern, j: i32, at: i32, i: i32, scale: Reals): i32 {
  for (; at < A.rowStart[j + 1] && A.column[at] < i; at++) {
    if (abs(A.value[at]) * scale[j] * scale[A.column[at]] > TOLERANCE) return -1;
  }
  return at;
}

/**
 * Compares the entries below the diagonal in rows first to last − 1 with their mirror images, and links the rows.
 * next[j] walks along row j beyond its diagonal, and is set when row j is visited. `scale` equilibrates A on both
 * sides. Returns false at the first pair that no signs can match.
 */
export function linkMirrors(first: i32, last: i32, A: Pattern, scale: Reals, next: Ints, link: Ints): bool {
  const column = A.column;
  const value = A.value;
  const rowEnd = A.rowStart.from(1);
  for (let i = first; i < last; i++) {
    const end = rowEnd[i];
    const rowTolerance = TOLERANCE / scale[i];
    let own = 2 * i;
    link[i] = own;
    let k = A.rowStart[i];
    for (; k < end && column[k] < i; k++) {
      const j = column[k];
      let at = next[j];
      if (at < rowEnd[j] && column[at] < i) at = passUnmatched(A, j, at, i, scale);
      if (at < 0) return false;
      const entry = value[k];
      let mirror: f64 = 0;
      if (at < rowEnd[j] && column[at] === i) mirror = value[at++];
      next[j] = at;
      if (abs(abs(entry) - abs(mirror)) * scale[j] > rowTolerance) return false;
      const flip = i32((reinterpret<u64>(entry) ^ reinterpret<u64>(mirror)) >> 63);
      if (i32((link[j] ^ flip) === own) | i32(abs(entry) * scale[j] <= rowTolerance)) continue;
      const wanted = signOf(link, j) ^ flip;
      if (wanted === own) continue;
      if (wanted >>> 1 === own >>> 1) return false;
      // The earlier root stays a root, so that the first row of each tree keeps its sign.
      const later = max(own, wanted);
      link[later >>> 1] = min(own, wanted) ^ (later & 1);
      own = min(own, wanted);
    }
    next[i] = k + i32(k < end && column[k] === i);
  }
  return true;
}

/** Follows `linkMirrors`: signed[i] = ±scale[i]. Returns false if an entry that matters has had no mirror image. */
export function applySigns(
  first: i32,
  last: i32,
  A: Pattern,
  scale: Reals,
  next: Ints,
  link: Ints,
  signed: Reals,
): bool {
  for (let i = first; i < last; i++) {
    if (next[i] < A.rowStart[i + 1] && passUnmatched(A, i, next[i], A.size, scale) < 0) return false;
    signed[i] = signOf(link, i) & 1 ? -scale[i] : scale[i];
  }
  return true;
}

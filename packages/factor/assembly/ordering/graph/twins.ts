// In G = diag(F, F, …) the components of a vector field at one node are not even coupled, but the elimination of any
// nearby multiplier makes them indistinguishable. Ordered apart, each component grows its own subdomains, and these
// overlap badly. So they are grouped from the start. They are recognised as twins: rows of G that are the same up to
// a fixed shift, whether the components are numbered in blocks or in turns, and that multipliers tie together.
import { Ints, take, takeFilled } from "../../symbolic/memory";
import { isShifted, Pattern } from "./pattern";

const SAMPLES = 16;
/** A multiplier with a longer row is no local tie. */
const LONGEST_TIE = 512;
const MOST_COMPONENTS = 4;

// How unknown i stands to unknown i + shift.
const UNLIKE = 0;
const ALIKE = 1;
const TIED = 2;

/** Compares the rows of G, and looks for a multiplier in common. */
export function relate(A: Pattern, i: i32, shift: i32): i32 {
  const own = A.row(i);
  const other = A.row(i + shift);
  const length = A.primalLength(i);
  if (length < 2 || length !== A.primalLength(i + shift) || !isShifted(own, other, length, shift)) return UNLIKE;
  for (let a = length, b = length, ownEnd = A.length(i), otherEnd = A.length(i + shift); a < ownEnd && b < otherEnd; ) {
    if (own[a] === other[b]) return TIED;
    if (own[a] < other[b]) a++;
    else b++;
  }
  return ALIKE;
}

function hashMultipliers(A: Pattern, i: i32): i32 {
  const row = A.row(i);
  let hash = 0;
  for (let k = A.length(i) - 1; k >= 0 && row[k] >= A.primals; k--) hash = hash * 40503 + row[k];
  return hash;
}

/** The twins that multiplier p shows: its unknowns with the very same multipliers. Encoded as 8·shift + components. */
function sampleTwins(A: Pattern, p: i32, hash: Ints): i64 {
  const row = A.row(p);
  const length = A.primalLength(p);
  if (length > LONGEST_TIE) return 0;
  for (let a = 0; a < length; a++) hash[a] = hashMultipliers(A, row[a]);
  for (let a = 0; a < length; a++) {
    let components = 1;
    let shift = 0;
    for (let b = length - 1; b > a; b--) {
      if (hash[b] !== hash[a]) continue;
      components++;
      shift = row[b] - row[a];
    }
    if (components > MOST_COMPONENTS) return 0;
    if (shift > 0 && relate(A, row[a], shift) === TIED && !A.has(row[a], row[a] + shift)) {
      return i64(shift) * 8 + components;
    }
  }
  return 0;
}

/** What more than half of the sampled multipliers show, or 0. */
function voteOnTwins(A: Pattern): i64 {
  const hash = take(LONGEST_TIE);
  let favourite: i64 = 0;
  let lead = 0;
  for (let s = 0; s < SAMPLES; s++) {
    // The golden ratio keeps the samples from falling into step with the rows of a grid.
    const turns = f64(s + 1) * 0.6180339887498949;
    const vote = sampleTwins(A, A.primals + i32((turns - floor(turns)) * (A.size - A.primals)), hash);
    if (lead === 0) favourite = vote;
    lead += vote === favourite ? 1 : -1;
  }
  return lead >= SAMPLES / 4 ? favourite : 0;
}

/** Groups i + shift with i if the two are tied, or alike and next to a tied pair. */
export function joinTwin(
  A: Pattern,
  i: i32,
  shift: i32,
  components: i32,
  relation: Ints,
  rank: Ints,
  leader: Ints,
): void {
  if (relation[i] === UNLIKE || rank[i] + 1 === components || leader[i + shift] !== i + shift) return;
  const row = A.row(i);
  let tied = relation[i] === TIED;
  for (let k = 0, length = A.length(i); !tied && k < length && row[k] < A.primals; k++)
    tied = relation[row[k]] === TIED;
  if (!tied) return;
  leader[i + shift] = i;
  rank[i + shift] = rank[i] + 1;
}

/** Adds twins to the groups in `leader`. There is at least one multiplier. Scratch: 2·primals + 512 words. */
export function findTwins(A: Pattern, leader: Ints): void {
  const twins = voteOnTwins(A);
  if (twins === 0) return;
  const shift = i32(twins >> 3);
  const relation = takeFilled(A.primals, UNLIKE);
  const rank = takeFilled(A.primals, 0);
  for (let i = 0; i + shift < A.primals; i++) relation[i] = relate(A, i, shift);
  for (let i = 0; i + shift < A.primals; i++) joinTwin(A, i, shift, i32(twins & 7), relation, rank, leader);
}

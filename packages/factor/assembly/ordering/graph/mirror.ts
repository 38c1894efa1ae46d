// The entries that Aᵀ has and A lacks. Usually there are few or none, so A is compared with its transpose in place.
import { copy, fill, Ints, NONE, take } from "../../symbolic/memory";
import { Pattern } from "./pattern";

/** The missing columns of each row, as linked lists. */
@unmanaged
export class Mirror {
  /** [size]: the first link of each row. */
  first: Ints;
  /** [2·capacity]: links, each a column and the next link. */
  links: Ints;
  capacity: i32;
  /** Goes on counting when the links are used up. */
  count: i32;

  add(i: i32, j: i32): void {
    const link = this.count++;
    if (link >= this.capacity) return;
    this.links[2 * link] = j;
    this.links[2 * link + 1] = this.first[i];
    this.first[i] = link;
  }
}

/** The rows above i have consumed their mirror images, and cursor[j] is the first entry of row j that none has. */
export function mirrorRow(A: Pattern, i: i32, cursor: Ints, mirror: Mirror): void {
  const column = A.column;
  const rowEnd = A.rowStart.from(1);
  const end = rowEnd[i];
  let k = cursor[i];
  for (; k < end && column[k] <= i; k++) if (column[k] < i) mirror.add(column[k], i);
  for (; k < end; k++) {
    const j = column[k];
    let at = cursor[j];
    if (column[at] !== i || at === rowEnd[j]) {
      for (; at < rowEnd[j] && column[at] < i; at++) mirror.add(column[at], j);
      if (at === rowEnd[j] || column[at] !== i) {
        mirror.add(j, i);
        at--;
      }
    }
    cursor[j] = at + 1;
  }
}

/** Returns how many entries are missing. If that is more than the capacity, the lists are incomplete. Scratch: size words. */
export function findMirror(A: Pattern, mirror: Mirror): i32 {
  const cursor = take(A.size);
  copy(cursor, A.rowStart, A.size);
  fill(mirror.first, A.size, NONE);
  for (let i = 0; i < A.size; i++) mirrorRow(A, i, cursor, mirror);
  return mirror.count;
}

import { bytes, columnAddress } from "./layout";
import { negatedTileProduct, stripsPerProduct } from "./tile-product";

/** The rows of A that meet every group in turn take about this much of the first-level cache. */
const CACHED_BYTES = 16384;

/** Tiles `first` to `last` − 1 of one group of −A·Bᵀ. `column` is the group's first column of the result. */
function negatedGroupProduct<T>(
  column: usize,
  stride: usize,
  A: usize,
  strip: usize,
  depth: i32,
  first: i32,
  last: i32,
): void {
  const stripBytes = bytes<T>(4 * depth);
  for (let s = first; s < last; s += stripsPerProduct<T>()) {
    const top = A + <usize>s * stripBytes;
    const result = column + bytes<T>(4 * s);
    if (sizeof<T>() === 8) negatedTileProduct<T>(depth, top, top + 16, strip, result, result + 16, stride);
    else {
      // A last strip with no partner is paired with itself.
      const paired = <usize>(s + 1 < last);
      negatedTileProduct<T>(depth, top, top + paired * stripBytes, strip, result, result + paired * 16, stride);
    }
  }
}

/**
 * Overwrites groups `firstGroup` to `lastGroup` − 1 of the lower triangle C, stored by columns, with those of
 * −A·Bᵀ. A and B are `strips` full strips of `depth` columns.
 */
export function negatedLowerProduct<T>(
  C: usize,
  A: usize,
  B: usize,
  strips: i32,
  depth: i32,
  firstGroup: i32,
  lastGroup: i32,
): void {
  const stripBytes = bytes<T>(4 * depth);
  const cached = max(<i32>(<usize>CACHED_BYTES / stripBytes) & ~1, 4);
  for (let first = firstGroup; first < strips; first += cached) {
    const last = min(first + cached, strips);
    for (let group = firstGroup; group < min(lastGroup, last); group++) {
      const column = columnAddress<T>(C, 4 * strips, 4 * group);
      const stride = bytes<T>(4 * (strips - group));
      negatedGroupProduct<T>(column, stride, A, B + <usize>group * stripBytes, depth, max(first, group), last);
    }
  }
}

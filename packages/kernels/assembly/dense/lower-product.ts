import { GroupProduct, multiplyGroup } from "./group-product";
import { bytes, columnAddress } from "./layout";

/** The rows of A that meet every group in turn take about this much of the second-level cache. */
const CACHED_BYTES: usize = 393216;

/**
 * Overwrites groups `firstGroup` to `lastGroup` − 1 of the lower triangle C, stored by columns, with those of
 * −A·Bᵀ. A and B are `strips` full strips of `depth` columns.
 */
export function negatedLowerProduct<T>(
  product: GroupProduct,
  C: usize,
  A: usize,
  B: usize,
  strips: i32,
  depth: i32,
  firstGroup: i32,
  lastGroup: i32,
): void {
  const stripBytes = bytes<T>(4 * depth);
  const cached = max(<i32>(CACHED_BYTES / stripBytes) & ~1, 32);
  product.step = stripBytes;
  product.growth = 0;
  for (let first = firstGroup; first < strips; first += cached) {
    const last = min(first + cached, strips);
    for (let group = firstGroup; group < min(lastGroup, last); group++) {
      const top = max(first, group);
      product.result = columnAddress<T>(C, 4 * strips, 4 * group) + bytes<T>(4 * top);
      product.resultStride = bytes<T>(4 * (strips - group));
      product.start = 0;
      product.A = A + <usize>top * stripBytes;
      product.strips = last - top;
      multiplyGroup<T>(product, B + <usize>group * stripBytes, depth);
    }
  }
}

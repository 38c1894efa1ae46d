// A vector kernel takes (first, last, size, sums, stride, …): it works on blocks first to last − 1 of vectors with
// `size` entries, which are padded with zeros to a multiple of 8. Block b writes its k-th sum to
// sums + b·stride + 8k, and the sums of the blocks are added in order, whichever threads computed them.

/** Entries in a block. src/vector/vector.ts has the same number. */
export const BLOCK: i32 = 512;

/** The byte offset at which a block starts, or at which the padded vector ends if that comes first. */
// @inline
export function offsetOf(block: i32, size: i32): usize {
  return (min<i32>(block * BLOCK, (size + 7) & ~7) as usize) << 3;
}

// @inline
export function addLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** sum + a·b, in two roundings. */
// @inline
export function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

/** total[k] = the sum over the blocks of their k-th sums, for k below `count`. */
export function addBlockSums(blocks: i32, sums: usize, stride: usize, count: i32, total: usize): void {
  for (let k: usize = 0; k < (count as usize) << 3; k += 8) {
    let sum: f64 = 0;
    for (let block = 0; block < blocks; block++) sum += load<f64>(sums + (block as usize) * stride + k);
    store<f64>(total + k, sum);
  }
}

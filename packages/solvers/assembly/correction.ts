import { Reals } from "@spal/kernels/assembly/arrays";

/**
 * Writes the largest entries of d and of z − d to `sizes`, and then the same in the given units. They are NaN if an
 * entry is. Returns whether d changes any entry by more than the fraction `rounding`.
 */
export function measureCorrection(size: i32, z: Reals, d: Reals, units: Reals, rounding: f64, sizes: usize): bool {
  let plain = f64x2.splat(0);
  let scaled = plain;
  let sum = plain;
  let changes = 0;
  for (let j = 0; j < size; j++) {
    const pair = f64x2.abs(f64x2(d[j], z[j] - d[j]));
    plain = f64x2.pmax(plain, pair);
    scaled = f64x2.pmax(scaled, f64x2.div(pair, f64x2.splat(abs(units[j]))));
    sum = f64x2.add(sum, pair);
    changes |= i32(f64x2.extract_lane(pair, 0) > rounding * f64x2.extract_lane(pair, 1));
  }
  // The quick maximum passes over a NaN, which the sum keeps.
  const nan = f64x2.ne(sum, sum);
  v128.store(sizes, v128.or(plain, nan));
  v128.store(sizes, v128.or(scaled, nan), 16);
  return changes !== 0;
}

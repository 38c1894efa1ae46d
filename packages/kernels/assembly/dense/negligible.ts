// WebAssembly cannot flush subnormal numbers to zero, and many processors take a hundred times longer over them.
// So every operand of a product is either zero or large enough for the product to be normal. This suits data
// that is scaled to a largest entry near 1.

/** A little above the square root of the smallest normal number: 2⁻⁵⁶ or 2⁻⁴⁸⁰. */
// @inline
export function negligible<T>(): T {
  return sizeof<T>() === 4 ? <T>reinterpret<f32>((127 - 56) << 23) : <T>reinterpret<f64>((<i64>(1023 - 480)) << 52);
}

// @inline
export function dropNegligible<T extends number>(value: T): T {
  return abs<T>(value) < negligible<T>() ? <T>0 : value;
}

/** Zeroes the lanes whose magnitude is below those of `least`. NaN stays. */
// @inline
export function dropBelow<T>(values: v128, least: v128): v128 {
  return v128.andnot(values, v128.lt<T>(v128.abs<T>(values), least));
}

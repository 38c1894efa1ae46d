// Decimal digits to the nearest double, in double-double arithmetic.

/** Within this range of exponents, no step below overflows or underflows. */
const MOST_EXPONENT: i32 = 270;

/** ab − product, exactly, where `product` is the rounded ab (Dekker). 2²⁷ + 1 splits a double into halves. */
// @inline
function productError(a: f64, b: f64, product: f64): f64 {
  const aHigh = 134217729.0 * a - (134217729.0 * a - a);
  const bHigh = 134217729.0 * b - (134217729.0 * b - b);
  return aHigh * bHigh - product + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

// @inline
function powerAddress(powers: usize, exponent: i32): usize {
  return powers + usize(16 * (exponent + MOST_EXPONENT));
}

function storePower(at: usize, value: f64, rest: f64): void {
  const leading = value + rest;
  store<f64>(at, leading);
  store<f64>(at, rest - (leading - value), 8);
}

export function powerTableBytes(): i32 {
  return 16 * (2 * MOST_EXPONENT + 1);
}

/** Each power of ten as the sum of two doubles. A step loses less than 2⁻¹⁰⁴, so all are within 2⁻⁹⁵. */
export function tabulatePowers(powers: usize): void {
  storePower(powerAddress(powers, 0), 1, 0);
  for (let e = 1; e <= MOST_EXPONENT; e++) {
    const up = powerAddress(powers, e - 1);
    const product = 10 * load<f64>(up);
    storePower(up + 16, product, productError(load<f64>(up), 10, product) + 10 * load<f64>(up, 8));
    const down = powerAddress(powers, 1 - e);
    const quotient = load<f64>(down) / 10;
    const remainder = load<f64>(down) - 10 * quotient - productError(quotient, 10, 10 * quotient);
    storePower(down - 16, quotient, (remainder + load<f64>(down, 8)) / 10);
  }
}

/**
 * The double nearest to digits · 10^exponent, for digits below 10¹⁹, or −1 in the rare case that the arithmetic cannot
 * tell which that is. `cut` says that further digits were dropped, in which case there are 19.
 */
// @inline
export function nearestDouble(digits: u64, exponent: i32, cut: bool, powers: usize): f64 {
  if (digits === 0) return 0;
  const high = f64(digits);
  if (digits >> 53 === 0 && abs(exponent) <= 22) {
    // Both operands are exact, so there is a single rounding.
    const exact = load<f64>(powerAddress(powers, abs(exponent)));
    return exponent < 0 ? high / exact : high * exact;
  }
  if (abs(exponent) > MOST_EXPONENT) return -1;
  const at = powerAddress(powers, exponent);
  const power = load<f64>(at);
  const low = f64(i64(digits - u64(high)));
  const value = high * power;
  const rest = productError(high, power, value) + (high * load<f64>(at, 8) + low * power);
  // The true value lies between these two, so if they round alike, that is the answer.
  const above = value + (rest + 1e-27 * value + (cut ? power : 0));
  return above === value + (rest - 1e-27 * value) ? above : -1;
}

/** The powers of ten that are exact in a double. */
const EXACT_POWERS = /* @__PURE__ */ Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));

/** Within this range of exponents, no step below overflows or underflows. */
const MOST_EXPONENT = 270;

/** 10ᵉ to 106 bits, as the sum of the two doubles at 2(e + MOST_EXPONENT). Each is computed at its first use. */
const powers = /* @__PURE__ */ new Float64Array(4 * MOST_EXPONENT + 2);

function tabulatePower(exponent: number, at: number): void {
  const leading = Number(`1e${exponent}`);
  const shift = exponent < 0 ? BigInt(120 - Math.floor(3.33 * exponent)) : 0n;
  const scale = Number(1n << shift);
  const scaled = exponent < 0 ? (1n << shift) / 10n ** BigInt(-exponent) : 10n ** BigInt(exponent);
  powers[at] = leading;
  powers[at + 1] = Number(scaled - BigInt(leading * scale)) / scale;
}

/** ab − product, exactly, where `product` is the rounded ab (Dekker). 2²⁷ + 1 splits a double into halves. */
function productError(a: number, b: number, product: number): number {
  const aHigh = 134217729 * a - (134217729 * a - a);
  const bHigh = 134217729 * b - (134217729 * b - b);
  return aHigh * bHigh - product + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

/** Above 2⁻⁹⁰: bounds the relative error of the arithmetic below, with that of digits dropped after the 29th. */
const UNCERTAINTY = 1e-27;

/**
 * The double nearest to (high · 10^lowDigits + low) · 10^exponent, for whole numbers high and low below 10¹⁵.
 * It is NaN in the rare case that double-double arithmetic cannot tell which that is.
 */
export function nearestDouble(high: number, low: number, lowDigits: number, exponent: number): number {
  if (lowDigits === 0 && exponent >= -22 && exponent <= 22) {
    // Both operands are exact, so there is a single rounding.
    return exponent < 0 ? high / EXACT_POWERS[-exponent] : high * EXACT_POWERS[exponent];
  }
  if (exponent < -MOST_EXPONENT || exponent > MOST_EXPONENT) return Number.NaN;
  const at = 2 * (exponent + MOST_EXPONENT);
  if (powers[at] === 0) tabulatePower(exponent, at);

  // The digits, exactly, as digits + digitsRest.
  const shifted = high * EXACT_POWERS[lowDigits];
  const shiftedRest = productError(high, EXACT_POWERS[lowDigits], shifted) + low;
  const digits = shifted + shiftedRest;
  const digitsRest = shiftedRest - (digits - shifted);

  const value = digits * powers[at];
  const rest = productError(digits, powers[at], value) + (digits * powers[at + 1] + digitsRest * powers[at]);
  const above = value + (rest + UNCERTAINTY * value);
  return above === value + (rest - UNCERTAINTY * value) ? above : Number.NaN;
}

// Logarithms and powers from +, −, × and ÷ alone. Those round alike in every engine, and Math.log and Math.exp do not,
// so whatever steers an iteration uses these.

/** ln x = k·ln 2 + 2·artanh((m − 1)/(m + 1)) for x = 2ᵏm with m near 1. */
function log(x: number): number {
  if (!(x > 0 && x < Infinity)) return Math.log(x);
  // The engine's log2 is only a guess at k, which the loops make the same everywhere.
  let k = Math.min(Math.round(Math.log2(x)), 1023);
  let m = x / 2 ** k;
  for (; m >= 1.5; k++) m /= 2;
  for (; m < 0.75; k--) m *= 2;
  const s = (m - 1) / (m + 1);
  let sum = 0;
  for (let odd = 23; odd > 0; odd -= 2) sum = 1 / odd + s * s * sum;
  return k * Math.LN2 + 2 * s * sum;
}

/** eˣ = 2ᵏeʳ for x = k·ln 2 + r, with eʳ by its Taylor series. */
function exp(x: number): number {
  if (!(Math.abs(x) < 746)) return Math.exp(x);
  const k = Math.round(x / Math.LN2);
  const r = x - k * Math.LN2;
  let sum = 1;
  for (let term = 14; term > 0; term--) sum = 1 + (r * sum) / term;
  return sum * 2 ** (k >> 1) * 2 ** (k - (k >> 1));
}

const power = (base: number, exponent: number): number => (exponent === 0 ? 1 : exp(exponent * log(base)));

/** Functions whose results have the same bits in every JavaScript engine. */
export const portable = { log, exp, power };

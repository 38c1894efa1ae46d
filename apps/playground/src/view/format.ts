export const count = (value: number): string => value.toLocaleString("en-US");

/** Two significant digits. */
export const short = (value: number): string =>
  value !== 0 && Math.abs(value) < 0.00099
    ? value.toExponential(1).replace(".0", "")
    : String(Number(value.toPrecision(2)));

export const duration = (seconds: number): string =>
  seconds < 1 ? `${Math.ceil(1000 * seconds)} ms` : `${seconds.toFixed(1)} s`;

/** 10⁻³ for 0.001. */
export function powerOfTen(value: number): string {
  const exponent = Math.round(Math.log10(value));
  if (exponent >= 0 && exponent <= 2) return String(10 ** exponent);
  return `10${Array.from(String(exponent), (digit) => (digit === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)])).join("")}`;
}

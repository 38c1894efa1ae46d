// Numbers and names for people. Nothing here uses Intl, whose first call takes longer than a small solve.

/** Controls, and the characters that change the direction of text or break a line. */
const UNSAFE = /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu;

/** Text from a file or an argument, unable to act on a terminal. */
export const printable = (text: string): string => text.replace(UNSAFE, "\ufffd");

/** One object, as a whole output. What JSON leaves unescaped but a terminal would obey is escaped too. */
export function toJson(object: object): string {
  const escaped = (sign: string): string => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `${JSON.stringify(object, null, 2).replace(UNSAFE, (sign) => (sign === "\n" ? sign : escaped(sign)))}\n`;
}

export const formatCount = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ",");

export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${formatCount(count)} ${count === 1 ? one : many}`;

export const formatShape = ({ rows, columns }: { rows: number; columns: number }): string =>
  `${formatCount(rows)} × ${formatCount(columns)}`;

export const formatMatrix = (A: { rows: number; columns: number; entries: number }): string =>
  `${formatShape(A)}, ${counted(A.entries, "entry", "entries")}`;

/** Three significant digits at most: 0.05, 120, 1.23e-9. */
export function formatNumber(value: number): string {
  const rounded = Number(value.toPrecision(3));
  const size = Math.abs(rounded);
  return size === 0 || (size >= 1e-3 && size < 1e5) ? String(rounded) : rounded.toExponential().replace("e+", "e");
}

export function formatSeconds(seconds: number): string {
  if (seconds < 0.9995) return `${(1000 * seconds).toFixed(seconds < 0.00995 ? 1 : 0)} ms`;
  return `${seconds.toFixed(seconds < 10 ? 2 : 1)} s`;
}

/** "a, b or c". */
export const alternatives = (words: readonly string[]): string =>
  words.length > 1 ? `${words.slice(0, -1).join(", ")} or ${words.at(-1)}` : words.join("");

/** The parts that are present, as a list. */
export const listed = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(", ");

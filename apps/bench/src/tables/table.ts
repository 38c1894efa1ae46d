import type { Spread } from "../statistics";

/** Plain text throughout. Each output format escapes it in its own way. */
export interface Table {
  readonly title: string;
  readonly note?: string;
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly string[])[];
}

export interface Column {
  readonly title: string;
  readonly align: "left" | "right";
}

export const words = (...titles: string[]): Column[] => titles.map((title) => ({ title, align: "left" }));
export const figures = (...titles: string[]): Column[] => titles.map((title) => ({ title, align: "right" }));

/** A figure that was not measured is an empty cell. */
const formatter =
  (format: (value: number) => string) =>
  (value: number | undefined): string =>
    typeof value === "number" && Number.isFinite(value) ? format(value) : "";

const threeDigits = (value: number): string => (value >= 999.5 ? value.toFixed(0) : value.toPrecision(3));

export const count = formatter((value) => value.toLocaleString("en-US"));
export const decimal = formatter(threeDigits);
export const ratio = formatter((value) => (value < 0.1 ? value.toPrecision(2) : value.toFixed(2)));
export const percent = formatter((value) => `${(100 * value).toFixed(0)}%`);
export const exponential = formatter((value) => value.toExponential(1));
export const megabytes = formatter(
  (value) => `${value < 1e7 ? (value / 1e6).toFixed(1) : count(Math.round(value / 1e6))} MB`,
);
export const duration = formatter((seconds) => {
  if (seconds >= 0.9995) return `${threeDigits(seconds)} s`;
  return seconds >= 0.9995e-3 ? `${threeDigits(1e3 * seconds)} ms` : `${threeDigits(1e6 * seconds)} µs`;
});

export const plural = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? "" : "s"}`;

export const withQuartiles = ({ low, median, high }: Spread): string =>
  Number.isFinite(median) ? `${ratio(median)} (${ratio(low)}–${ratio(high)})` : "";

/** Leaves out the columns that have nothing in them. */
export function compact(table: Table): Table {
  const used = (_: unknown, j: number): boolean => table.rows.some((row) => row[j] !== "");
  return { ...table, columns: table.columns.filter(used), rows: table.rows.map((row) => row.filter(used)) };
}

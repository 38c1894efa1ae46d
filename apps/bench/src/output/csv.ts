import { distinct } from "../collections";
import type { Entry } from "../results/records";

/** A spreadsheet runs a cell that starts like a formula, so such text gets an apostrophe first. Numbers stay numbers. */
export function csvCell(value: unknown): string {
  if (typeof value !== "string") return value === undefined ? "" : String(value);
  const text = /^\s*[=+\-@＝＋－＠]|^[\t\r\n]/.test(value) ? `'${value}` : value;
  return `"${text.replaceAll('"', '""')}"`;
}

/** Nested fields become columns such as `system.name`. Lists, such as a history, are in the JSON only. */
function flatten(value: object, prefix = ""): [string, unknown][] {
  return Object.entries(value).flatMap(([name, part]): [string, unknown][] => {
    if (Array.isArray(part) || part === null) return [];
    return typeof part === "object" ? flatten(part, `${prefix}${name}.`) : [[prefix + name, part]];
  });
}

/** One line for each measurement, unrounded. */
export function toCsv(entries: readonly Entry[]): string {
  const rows = entries.map(
    ({ record, date, environment }) => new Map(flatten({ ...record, date, build: environment.build })),
  );
  const columns = distinct(rows.flatMap((row) => [...row.keys()]));
  const lines = [columns, ...rows.map((row) => columns.map((column) => row.get(column)))];
  return lines.map((cells) => `${cells.map(csvCell).join(",")}\r\n`).join("");
}

import type { CsrMatrix } from "@spal/kernels";
import { plural, refuse } from "../../errors";
import type { TextOptions } from "../../variable";
import { Triplets } from "../triplets";
import { isIndex, type Table } from "./table";

export interface Span {
  least: number;
  most: number;
}

/** A table of three columns, seen as the entries of a sparse matrix. */
export interface Entries {
  table: Table;
  /** The table's columns that hold the row, the column and the value. */
  order: readonly number[];
  /** The headings say that these are entries. */
  named: boolean;
  /** The table's first row that is an entry: 1 after a size line. */
  first: number;
  row: Span;
  column: Span;
  size: readonly [number, number] | undefined;
  /** The first row looks like a size line, but gives another number of entries than follow. */
  doubtfulCount: number | undefined;
}

const HEADINGS = [/^(i|r|rows?|row[ _]?(index|ind|idx))$/, /^(j|c|col(umn)?s?|col(umn)?[ _]?(index|ind|idx))$/];

function orderOf(headings: readonly string[]): number[] | undefined {
  const [row, column] = HEADINGS.map((pattern) => headings.findIndex((heading) => pattern.test(heading)));
  return row < 0 || column < 0 || headings.length !== 3 ? undefined : [row, column, 3 - row - column];
}

/** The range of one column from row `first` on, if all its numbers could be indices. */
function spanOf({ values, rows }: Table, column: number, first: number): Span | undefined {
  let least = Infinity;
  let most = -1;
  for (let k = first; k < rows; k++) {
    const index = values[3 * k + column];
    if (!isIndex(index)) return undefined;
    least = Math.min(least, index);
    most = Math.max(most, index);
  }
  return { least, most };
}

/** Undefined if the table cannot be a list of entries. */
export function asEntries(table: Table): Entries | undefined {
  const headed = orderOf(table.headings);
  if (headed !== undefined && table.width !== 3) {
    const reason = `The headings announce a row, a column and a value, but the lines have ${plural(table.width, "number")}.`;
    refuse(reason, { line: table.firstLine });
  }
  if (table.width !== 3 || table.ragged !== undefined) return undefined;
  const order = headed ?? [0, 1, 2];
  const [row, column] = [spanOf(table, order[0], 0), spanOf(table, order[1], 0)];
  if (row === undefined || column === undefined) return undefined;
  const entries: Entries = {
    table,
    order,
    named: !!headed,
    first: 0,
    row,
    column,
    size: undefined,
    doubtfulCount: undefined,
  };
  const { lead, rows: lines } = table;

  // A shorter first line is "entries", "order", "order entries" or "rows columns".
  if (lead.length === 1) return lead[0] === lines ? entries : { ...entries, size: [lead[0], lead[0]] };
  if (lead.length === 2) {
    return { ...entries, size: [lead[0], lead[1] === lines && column.most <= lead[0] ? lead[0] : lead[1]] };
  }

  // A first line of "rows columns entries" bounds all indices.
  const [rows, columns, count] = table.values;
  if (headed || rows !== row.most || columns !== column.most || !isIndex(count) || count === 0 || lines === 1) {
    return entries;
  }
  if (count !== lines - 1) return { ...entries, doubtfulCount: count };
  const rest = { row: spanOf(table, 0, 1) as Span, column: spanOf(table, 1, 1) as Span };
  return { ...entries, ...rest, first: 1, size: [rows, columns] };
}

/** An index of 0 proves base 0. An index that reaches the size, or with no size an index of 1, shows base 1. */
function evidentBase({ row, column, size }: Entries): 0 | 1 | undefined {
  const least = Math.min(row.least, column.least);
  if (least === 0) return 0;
  return (size === undefined ? least === 1 : row.most >= size[0] || column.most >= size[1]) ? 1 : undefined;
}

export function shapeOf(entries: Entries, base = evidentBase(entries) ?? 1): readonly [number, number] {
  return entries.size ?? [entries.row.most + 1 - base, entries.column.most + 1 - base];
}

/** With no size line, a single row or column is given the wanted `length`: its last entries may be zeros. */
export function assemble(entries: Entries, options: TextOptions, length = 0): CsrMatrix {
  const { table, order, first, size, doubtfulCount } = entries;
  if (doubtfulCount !== undefined && options.layout === undefined) {
    const reason =
      `The first line looks like a size line with ${doubtfulCount} entries, but ${table.rows - 1} follow. ` +
      "Either the file is truncated or damaged, or that line is a triplet itself.";
    refuse(reason, { line: table.firstLine, option: "layout" });
  }
  const base =
    options.indexBase ??
    evidentBase(entries) ??
    refuse("The indices of the triplets may start at 0 or at 1.", { option: "indexBase" });
  let [rows, columns] = shapeOf(entries, base);
  if (size === undefined && columns === 1) rows = Math.max(rows, length);
  else if (size === undefined && rows === 1) columns = Math.max(columns, length);
  const triplets = new Triplets(table.rows - first);
  for (let k = first; k < table.rows; k++) {
    const i = table.values[3 * k + order[0]];
    const j = table.values[3 * k + order[1]];
    if (i < base || j < base || i - base >= rows || j - base >= columns) {
      const matrix = size === undefined ? "matrix" : `${rows}×${columns} matrix (the size on line ${table.firstLine})`;
      refuse(`Triplet ${k - first + 1} is at (${i}, ${j}), outside a ${matrix} whose indices start at ${base}.`);
    }
    triplets.push(i - base, j - base, table.values[3 * k + order[2]]);
  }
  return triplets.toMatrix(rows, columns);
}

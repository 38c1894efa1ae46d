import type { CsrMatrix } from "@spal/kernels";
import { plural, refuse } from "../../errors";
import type { TextOptions } from "../../variable";
import { refuseTruncated } from "../counted-text";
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
  /** The headings or a declaration say that these are entries. */
  named: boolean;
  /** The table's first row that is an entry: 1 after a size line. */
  first: number;
  row: Span;
  column: Span;
  size: readonly [number, number] | undefined;
  /** The first row looks like a size line, but gives another number of entries than follow. */
  doubtfulCount: number | undefined;
}

/** A letter, as in `i`, `ii`, `irn` or `i_index`, or a word, as in `row_id`, `iRow` or `matrix row`. */
const HEADINGS = [
  /^(i[ian]?|irn|r)([ _.]?(ind|idx|index|id)|\d)?$|(^i?|[^a-z])(row|zeile|ligne|fila|riga|linha)/,
  /^(j[jan]?|jcn|icn|c)([ _.]?(ind|idx|index|id)|\d)?$|(^[ij]?|[^a-z])(col|spalte)/,
];

function orderOf(headings: readonly string[]): number[] | undefined {
  if (headings.length !== 3) return undefined;
  const [row, column] = HEADINGS.map((pattern) => headings.findIndex((heading) => pattern.test(heading)));
  return row < 0 || column < 0 || row === column ? undefined : [row, column, 3 - row - column];
}

/** Whether the headings are those of a row, a column and a value. */
export const namesEntries = ({ headings, width }: Pick<Table, "headings" | "width">): boolean =>
  width === 3 && orderOf(headings) !== undefined;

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
  const { lead, rows: lines, declared, headings } = table;
  const headed = orderOf(headings);
  if (headed !== undefined && table.width !== 3) {
    const reason = `The headings announce a row, a column and a value, but the lines have ${plural(table.width, "number")}.`;
    refuse(reason, { line: table.firstLine });
  }
  if (table.width !== 3 || table.ragged !== undefined || lead.length > 2) return undefined;
  const order = headed ?? [0, 1, 2];
  const [row, column] = [spanOf(table, order[0], 0), spanOf(table, order[1], 0)];
  if (row === undefined || column === undefined) return undefined;
  const named = headed !== undefined || declared.layout === "triplets";
  const entries: Entries = {
    table,
    order,
    named,
    first: 0,
    row,
    column,
    size: declared.size,
    doubtfulCount: undefined,
  };

  // A shorter first line is "entries", "order", "order entries" or "rows columns".
  if (lead.length === 1) return lead[0] === lines ? entries : { ...entries, size: [lead[0], lead[0]] };
  if (lead.length === 2) {
    return { ...entries, size: [lead[0], lead[1] === lines && column.most <= lead[0] ? lead[0] : lead[1]] };
  }

  // A first line of "rows columns entries" bounds all indices.
  const [rows, columns, count] = table.values;
  const isBound =
    rows === row.most && columns === column.most && isIndex(count) && Math.min(rows, columns, count) > 0 && lines > 1;
  if (named || table.enclosed || !isBound) return entries;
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

const baseOf = (entries: Entries, { indexBase }: TextOptions): 0 | 1 | undefined =>
  entries.table.declared.base ?? indexBase ?? evidentBase(entries);

/** With no stated size, a single row or column is given the wanted `length`: its last entries may be zeros. */
export function shapeOf(entries: Entries, options: TextOptions, length = 0): readonly [number, number] {
  if (entries.size !== undefined) return entries.size;
  const base = baseOf(entries, options) ?? 1;
  const [rows, columns] = [entries.row.most + 1 - base, entries.column.most + 1 - base];
  return columns === 1 ? [Math.max(rows, length), 1] : [rows, rows === 1 ? Math.max(columns, length) : columns];
}

export function describeEntries(entries: Entries, options: TextOptions): string {
  const { table, order, first, size } = entries;
  const names = [0, 1, 2].map((place) => ["row", "column", "value"][order.indexOf(place)]).join(", ");
  const what = `${plural(table.rows - first, "triplet")} (${names}) with indices from ${baseOf(entries, options)}`;
  const origin =
    size === undefined
      ? "The largest indices give"
      : table.declared.size
        ? "The text states"
        : `Line ${table.firstLine} gives`;
  return `Read ${what}${table.declared.symmetric ? ", and mirrored them" : ""}. ${origin} the size.`;
}

export function assemble(entries: Entries, options: TextOptions, length?: number): CsrMatrix {
  const { table, order, first, size, doubtfulCount } = entries;
  const { count = table.rows, symmetric } = table.declared;
  if (count > table.rows) refuseTruncated(plural(count, "entry", "entries"), table.rows, table.firstLine);
  if (count < table.rows) refuse(`The header announces ${plural(count, "entry", "entries")}, but there are more.`);
  if (doubtfulCount !== undefined && options.layout === undefined) {
    const reason =
      `The first line looks like a size line with ${doubtfulCount} entries, but ${table.rows - 1} follow. ` +
      "Either the file is truncated or damaged, or that line is a triplet itself.";
    refuse(reason, { line: table.firstLine, option: "layout" });
  }
  const base =
    baseOf(entries, options) ?? refuse("The indices of the triplets may start at 0 or at 1.", { option: "indexBase" });
  const [rows, columns] = shapeOf(entries, options, length);
  const triplets = new Triplets(table.rows - first);
  for (let k = first; k < table.rows; k++) {
    const i = table.values[3 * k + order[0]];
    const j = table.values[3 * k + order[1]];
    if (i < base || j < base || i - base >= rows || j - base >= columns) {
      const origin = table.declared.size === undefined ? ` (the size on line ${table.firstLine})` : "";
      const matrix = size === undefined ? "matrix" : `${rows}×${columns} matrix${origin}`;
      refuse(`Triplet ${k - first + 1} is at (${i}, ${j}), outside a ${matrix} whose indices start at ${base}.`);
    }
    triplets.push(i - base, j - base, table.values[3 * k + order[2]]);
  }
  return triplets.toMatrix(rows, columns, symmetric ? "symmetric" : "general");
}

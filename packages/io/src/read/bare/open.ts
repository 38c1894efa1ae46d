import { plural, refuse } from "../../errors";
import { Lines, type TextSource } from "../../text/lines";
import { type Contents, type Decoded, type Dense, denseFromRows, type Purpose, type TextOptions } from "../../variable";
import { asEntries, assemble, type Entries, type Span, shapeOf } from "./entries";
import { readTable, type Table } from "./table";

/** Text with no header. Its shape is known only from all of its numbers, so it is parsed when it is opened. */
export async function openBareText(source: TextSource, options: TextOptions): Promise<Contents> {
  const table = await Lines.read(source, (lines) => readTable(lines, options));
  let entries = options.layout === "dense" ? undefined : asEntries(table);
  if (entries !== undefined && hasDenseSize(table) && !liesWithin(entries, table.lead)) entries = undefined;

  async function decode(purpose: Purpose): Promise<Decoded> {
    if (entries !== undefined && (options.layout === "triplets" || meansEntries(entries, purpose))) {
      return assemble(entries, options, purpose.length);
    }
    if (options.layout === "triplets") refuse("The lines are not triplets of two whole indices and a value.");
    const mayBeVector = purpose.wants === "vectors" || table.width === 1;
    return (mayBeVector && asSequence(table, purpose.length)) || asDense(table, purpose.length);
  }

  const [rows, columns] = entries === undefined ? denseShapeOf(table) : shapeOf(entries, options.indexBase);
  return { format: "text", variables: [{ name: "A", rows, columns, kind: entries ? "sparse" : "dense", decode }] };
}

const hasDenseSize = ({ lead, rows, width }: Table): boolean =>
  lead.length === 2 && lead[0] === rows && lead[1] === width;

const liesWithin = ({ row, column }: Entries, [rows, columns]: number[]): boolean =>
  row.most <= rows && column.most <= columns;

function denseShapeOf(table: Table): [number, number] {
  const count = table.values.length;
  if (table.ragged !== undefined) return [count, 1];
  return table.width === 1 && startsWithCount(table.values, undefined) ? [count - 1, 1] : [table.rows, table.width];
}

function refuseUnclearLayout({ rows }: Table): never {
  return refuse(`The numbers may be ${plural(rows, "triplet")} or a dense ${rows}×3 matrix.`, { option: "layout" });
}

/** Three columns that could be entries could also be a dense table. */
function meansEntries({ table, named, size, row, column }: Entries, { wants, length }: Purpose): boolean {
  if (named) return true;
  if (hasDenseSize(table) || (wants === "matrix" && size === undefined && table.rows === 3)) refuseUnclearLayout(table);
  if (wants === "matrix" || size !== undefined) return true;
  // One line is a vector of three. Taken for a lone entry, it would fit any length, and hide a wrong file.
  if (table.rows === 1) return false;
  const isFirstOnly = ({ least, most }: Span) => least === most && most <= 1;
  const isSpread = Math.max(row.most - row.least, column.most - column.least) >= table.rows - 1;
  if (isSpread && (isFirstOnly(row) || isFirstOnly(column))) {
    // Ones, then 1 to n, make a full row vector, but also two likely right-hand sides.
    return isFirstOnly(row) && table.rows === length ? refuseUnclearLayout(table) : true;
  }
  return length !== undefined && ![table.rows, table.width, table.values.length].includes(length);
}

/** With no length to go by, a count must stand out: a whole number of two digits or more, before fractions. */
function startsWithCount(values: Float64Array, length: number | undefined): boolean {
  if (values[0] !== values.length - 1) return false;
  return length === undefined ? values[0] >= 10 && !values.every(Number.isInteger) : values[0] === length;
}

/** The numbers as one vector, if that is what they are: on one line, in one column, or wrapped over lines. */
function asSequence({ lead, values, rows, width, ragged }: Table, length: number | undefined): Dense | undefined {
  const vector = (value: Float64Array): Dense => ({ rows: value.length, columns: 1, value });
  const isCounted = lead.length > 0 && lead.length <= 2 && [...lead, 1].slice(0, 2).includes(1);
  if (isCounted && lead.reduce((a, b) => a * b) === values.length) return vector(values.slice());
  const all = new Float64Array(lead.length + values.length);
  all.set(lead);
  all.set(values, lead.length);
  const isStraight = lead.length === 0 && ragged === undefined && (rows === 1 || width === 1);
  // Pairs are more likely indices with values, or complex numbers, than one vector.
  const isWrapped = Math.max(lead.length, width) > 2 && lead.length !== 1 && lead.length !== 2;
  if (isStraight && startsWithCount(all, length)) return vector(all.slice(1));
  return isStraight || (isWrapped && all.length === length) ? vector(all) : undefined;
}

function asDense(table: Table, length: number | undefined): Dense {
  const { lead, values, rows, width, ragged, firstLine } = table;
  if (ragged !== undefined) {
    refuse(`This line has ${plural(ragged.width, "number")}, but earlier lines have ${width}.`, { line: ragged.line });
  }
  if (lead.length > 0 && !hasDenseSize(table) && !(lead.length === 1 && lead[0] === rows)) {
    const reason = `The first line, "${lead.join(" ")}", is neither a row nor the size of the ${rows}×${width} table below.`;
    refuse(reason, { line: firstLine });
  }
  // The size line of two columns is as wide as they are.
  const isSized = width === 2 && values[0] === rows - 1 && values[1] === 2 && length === rows - 1;
  return isSized ? denseFromRows(rows - 1, 2, values.slice(2)) : denseFromRows(rows, width, values.slice());
}

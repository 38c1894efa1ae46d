// Whether the numbers of a table are triplets, one vector or a dense matrix.
import { plural, refuse } from "../../errors";
import { type Decoded, denseFromRows, type Purpose, type TextOptions } from "../../variable";
import { asEntries, assemble, describeEntries, type Entries, type Span, shapeOf } from "./entries";
import type { Table } from "./table";

/** One way to understand a table. */
export interface Reading {
  readonly kind: "sparse" | "dense";
  readonly rows: number;
  readonly columns: number;
  describe(): string;
  decode(): Decoded;
}

type Shape = Pick<Reading, "rows" | "columns">;

/** Whether a shape is all that the caller knows it to be. */
export const fits = ({ rows, columns }: Shape, { length, square }: Purpose): boolean =>
  (!square || rows === columns) && (length === undefined || rows === length || columns === length);

export const knowsShape = ({ length, square }: Purpose): boolean => length !== undefined || square === true;

export function interpret(table: Table, purpose: Purpose, options: TextOptions): Reading {
  const layout = table.declared.layout ?? options.layout;
  // The option is for what the known shape leaves open, so that one value serves all the files of a system.
  const insists = table.declared.layout !== undefined || purpose.wants === "vectors" || !knowsShape(purpose);
  const entries = layout === "dense" && insists ? undefined : asEntries(table);
  const isTooWide = entries !== undefined && hasDenseSize(table) && !liesWithin(entries, table.lead);
  if (entries !== undefined && !isTooWide) {
    const sparse = asSparse(entries, options, purpose);
    if (layout === "triplets" && insists) return sparse;
    if (
      purpose.wants === "vectors" ? meansSparseVectors(entries, purpose) : meansSparse(entries, sparse, purpose, layout)
    ) {
      return sparse;
    }
  } else if (layout === "triplets" && insists) refuse("The lines are not triplets of two whole indices and a value.");
  const mayBeVector = purpose.wants === "vectors" || table.width === 1;
  return (mayBeVector && asSequence(table, purpose.length)) || asDense(table, purpose.length);
}

function asSparse(entries: Entries, options: TextOptions, purpose: Purpose): Reading {
  const length = purpose.wants === "vectors" ? purpose.length : undefined;
  const [rows, columns] = shapeOf(entries, options, length);
  const describe = () => describeEntries(entries, options);
  return { kind: "sparse", rows, columns, describe, decode: () => assemble(entries, options, length) };
}

const hasDenseSize = ({ lead, rows, width }: Table): boolean =>
  lead.length === 2 && lead[0] === rows && lead[1] === width;

const liesWithin = ({ row, column }: Entries, [rows, columns]: readonly number[]): boolean =>
  row.most <= rows && column.most <= columns;

function refuseUnclearLayout({ rows }: Table): never {
  return refuse(`The numbers may be ${plural(rows, "triplet")} or a dense ${rows}×3 matrix.`, { option: "layout" });
}

/** Three columns that could be entries could also be a dense matrix. */
function meansSparse(entries: Entries, sparse: Shape, purpose: Purpose, layout: TextOptions["layout"]): boolean {
  const { table, named, row, column } = entries;
  if (named && layout !== "dense") return true;
  const isSized = knowsShape(purpose) ? hasTellingSize(entries) : entries.size !== undefined && !hasDenseSize(table);
  const denseFits = fits({ rows: table.rows, columns: 3 }, purpose);
  if (knowsShape(purpose) && !(denseFits && fits(sparse, purpose))) {
    // A size that the largest indices fall short of may still be meant, if the last rows or columns are empty.
    const mayBeShort = purpose.length !== undefined && Math.max(sparse.rows, sparse.columns) < purpose.length;
    if (!denseFits || (isSized && layout !== "dense")) return true;
    if (!mayBeShort || isUnlikeEntries(entries, sparse)) return layout === "triplets";
  }
  if (layout !== undefined) return layout === "triplets";
  if (isSized) return true;
  const staysInLaterLine =
    table.rows > 3 &&
    [row, column].some(({ least, most }) => least === most && least > Math.min(row.least, column.least));
  const isUnclear = knowsShape(purpose) || hasDenseSize(table) || table.rows === 3;
  return isUnclear || staysInLaterLine || isUnlikeEntries(entries, sparse) ? refuseUnclearLayout(table) : true;
}

/** Among a few small numbers, the first three may look like a size line by chance. */
const FEWEST_SIZED_LINES = 8;

const hasTellingSize = ({ table, size, first }: Entries): boolean =>
  size !== undefined && !hasDenseSize(table) && (first === 0 || table.rows >= FEWEST_SIZED_LINES);

/** More triplets than places for them are what the zeros and ones of a dense table look like. */
const isUnlikeEntries = ({ table }: Entries, { rows, columns }: Shape): boolean => table.rows > rows * columns;

/** Three columns that could be the entries of sparse vectors could also be three dense ones. */
function meansSparseVectors(entries: Entries, { length }: Purpose): boolean {
  const { table, named, size, row, column } = entries;
  if (named) return true;
  if (hasDenseSize(table)) refuseUnclearLayout(table);
  if (size !== undefined)
    return hasTellingSize(entries) || table.rows !== length || (size.includes(length) && size.includes(1));
  // One line is a vector of three. Taken for a lone entry, it would fit any length, and hide a wrong file.
  if (table.rows === 1) return false;
  const isFirstOnly = ({ least, most }: Span) => least === most && most <= Math.min(row.least, column.least, 1);
  const isDistinct = (place: number) =>
    table.values
      .filter((_, k) => k % 3 === place)
      .sort()
      .every((index, k, sorted) => index !== sorted[k - 1]);
  if ((isFirstOnly(row) && isDistinct(1)) || (isFirstOnly(column) && isDistinct(0))) {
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
function asSequence(table: Table, length: number | undefined): Reading | undefined {
  const { lead, values, rows, width, ragged, enclosed, headings, declared } = table;
  const vector = (value: Float64Array, how: string): Reading => ({
    kind: "dense",
    rows: value.length,
    columns: 1,
    describe: () => `Read one vector of ${plural(value.length, "value")}${how}.`,
    decode: () => ({ rows: value.length, columns: 1, value: value.slice() }),
  });
  const isCounted = lead.length > 0 && lead.length <= 2 && [...lead, 1].slice(0, 2).includes(1);
  if (isCounted && lead.reduce((a, b) => a * b) === values.length) return vector(values, ", after its size");
  if (lead.length === 0 && ragged === undefined && (rows === 1 || width === 1)) {
    return !enclosed && declared.layout === undefined && startsWithCount(values, length)
      ? vector(values.subarray(1), ", after its size")
      : vector(values, "");
  }
  // Pairs are more likely indices with values, or complex numbers, than one vector.
  const isWrapped = Math.max(lead.length, width) > 2 && lead.length !== 1 && lead.length !== 2;
  const hasColumns = ragged === undefined && lead.length === 0 && headings.length === width;
  if (!isWrapped || hasColumns || lead.length + values.length !== length) return undefined;
  const all = new Float64Array(length);
  all.set(lead);
  all.set(values, lead.length);
  return vector(all, ", wrapped over lines");
}

function asDense(table: Table, length: number | undefined): Reading {
  const { lead, values, width, ragged, firstLine, enclosed, declared } = table;
  if (ragged !== undefined) {
    refuse(`This line has ${plural(ragged.width, "number")}, but earlier lines have ${width}.`, { line: ragged.line });
  }
  if (lead.length > 0 && !hasDenseSize(table) && !(lead.length === 1 && lead[0] === table.rows)) {
    const first = lead.slice(0, 8).join(" ") + (lead.length > 8 ? " …" : "");
    const reason = `The first line, "${first}", is neither a row nor the size of the ${table.rows}×${width} table below.`;
    refuse(reason, { line: firstLine });
  }
  // The size line of two columns is as wide as they are.
  const isSized = !enclosed && width === 2 && values[0] === table.rows - 1 && values[1] === 2 && length === values[0];
  const rows = table.rows - Number(isSized);
  if (declared.size !== undefined && (declared.size[0] !== rows || declared.size[1] !== width)) {
    refuse(`The header announces a ${declared.size.join("×")} matrix, but the table is ${rows}×${width}.`);
  }
  return {
    kind: "dense",
    rows,
    columns: width,
    describe: () => `Read a dense ${rows}×${width} table${isSized || lead.length > 0 ? ", after its size" : ""}.`,
    decode: () => denseFromRows(rows, width, values.slice(isSized ? 2 : 0)),
  };
}

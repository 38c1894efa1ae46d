// What a literal can stand for, and the functions that make one from others.
import type { CsrMatrix } from "@spal/kernels";
import { refuse } from "../../errors";
import { checkCount } from "../../limits";
import { denseFromRows } from "../../variable";
import { type Table, TableBuilder } from "../bare/table";
import { fromCompressed, fromCoordinates } from "../sparse-arrays";

export type Value =
  | { readonly type: "table"; readonly table: Table }
  | { readonly type: "sparse"; readonly matrix: CsrMatrix }
  | { readonly type: "text"; readonly words: readonly string[] }
  | { readonly type: "object"; readonly fields: ReadonlyMap<string, Value> }
  /** Such as null, or room that is set aside to be overwritten. */
  | { readonly type: "other"; readonly description: string };

export function scalar(value: number, line: number): Value {
  const builder = new TableBuilder(true);
  builder.addRows(1, 1, line);
  builder.numbers.push(value);
  return { type: "table", table: builder.finish() };
}

function tableOf(value: Value | undefined, role: string, line: number): Table {
  return value?.type === "table" ? value.table : refuse(`The ${role} must be given as numbers.`, { line });
}

const declaring = (table: Table, declared: Table["declared"]): Value => ({
  type: "table",
  table: { ...table, declared },
});

export function transposed(value: Value, line: number): Value {
  if (value.type === "sparse") return { type: "sparse", matrix: value.matrix.transpose() };
  const table = tableOf(value, "array to transpose", line);
  const { rows, width, ragged, declared } = table;
  if (ragged !== undefined || declared.layout === "triplets") refuse("This array cannot be transposed.", { line });
  const values = denseFromRows(rows, width, table.values).value;
  return { type: "table", table: { ...table, values, rows: width, width: rows } };
}

/** `sparse(A)`, or `sparse(i, j, v)` with or without the size. One value may stand for all. */
function sparse(args: readonly Value[], line: number): Value {
  if (args.length === 1) return declaring(tableOf(args[0], "matrix", line), { layout: "dense" });
  const roles = ["rows", "columns", "values", "number of rows", "number of columns"];
  const given = roles.slice(0, args.length > 3 ? 5 : 3);
  const [row, column, value, ...size] = given.map((role, k) => tableOf(args[k], role, line).values);
  if (row.length !== column.length || (value.length !== row.length && value.length !== 1)) {
    refuse(`There are ${row.length} rows, ${column.length} columns and ${value.length} values.`, { line });
  }
  const [rows, columns] = [row, column].map(
    (indices, k) => size[k]?.[0] ?? indices.reduce((a, b) => Math.max(a, b), 0),
  );
  const [i, j] = [row, column].map((indices) => indices.map((index) => index - 1));
  const values = value.length === row.length ? value : new Float64Array(row.length).fill(value[0]);
  return { type: "sparse", matrix: fromCoordinates(rows, columns, i, j, values) };
}

type Evaluate = (args: readonly Value[], line: number) => Value;

const first: Evaluate = ([value], line) => value ?? refuse("The call lacks its array.", { line });
const transpose: Evaluate = (args, line) => transposed(first(args, line), line);

export const FUNCTIONS = new Map<string, Evaluate>([
  ["sparse", sparse],
  ["spconvert", ([value], line) => declaring(tableOf(value, "triplets", line), { layout: "triplets", base: 1 })],
  ["transpose", transpose],
  ["adjoint", transpose],
  ["zeros", () => ({ type: "other", description: "only set aside, by zeros" })],
  ["array", first],
  ["asarray", first],
  ["matrix", first],
]);

/** An object of JSON, which may be a matrix of math.js or a table of pandas. */
export function fromFields(fields: ReadonlyMap<string, Value>, line: number): Value {
  const numbers = (name: string) => tableOf(fields.get(name), `field "${name}"`, line);
  const [mathjs, columns] = [fields.get("mathjs"), fields.get("columns")];
  const kind = mathjs?.type === "text" ? mathjs.words[0] : undefined;
  if (kind === "DenseMatrix") return declaring(numbers("data"), { layout: "dense" });
  if (kind === "SparseMatrix") {
    const [rows, columns] = [0, 1].map((k) => checkCount("rows or columns", numbers("size").values[k], line));
    const [start, index] = [numbers("ptr").values, numbers("index").values];
    const value = fields.get("values")?.type === "table" ? numbers("values").values : index.map(() => 1);
    return { type: "sparse", matrix: fromCompressed("columns", { rows, columns, start, index, value }) };
  }
  // pandas' orient="split"
  const isSplit = [...fields.keys()].every((key) => ["data", "index", "columns", "name"].includes(key));
  if (isSplit && fields.has("data") && (fields.has("index") || columns !== undefined)) {
    const headings = columns?.type === "text" ? columns.words.map((word) => word.toLowerCase()) : [];
    return { type: "table", table: { ...numbers("data"), headings } };
  }
  return { type: "object", fields };
}

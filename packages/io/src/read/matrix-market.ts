import type { CsrMatrix } from "@spal/kernels";
import { plural, quote, refuse } from "../errors";
import { checkCount, checkSparseShape } from "../limits";
import { Lines, type TextSource } from "../text/lines";
import { Rows } from "../text/rows";
import type { Contents, Dense, StoredVariable, TextOptions } from "../variable";
import { enlarged, type Symmetry, Triplets } from "./triplets";

export const BANNER = /^[\s"]*%+\s*matrix[ _-]?market\w*[\s,;]+(?=matrix|vector)/im;

interface Header {
  sparse: boolean;
  /** The object "vector" has one size and one index, where "matrix" has two. */
  indices: 1 | 2;
  field: "real" | "pattern" | "complex";
  symmetry: Symmetry;
  rows: number;
  columns: number;
  /** How many entries or values follow. */
  count: number;
  bannerLine: number;
}

const FIELDS = new Map<string, Header["field"]>([
  ["real", "real"],
  ["double", "real"],
  ["integer", "real"],
  ["unsigned-integer", "real"],
  ["pattern", "pattern"],
  ["complex", "complex"],
]);

const SYMMETRIES = new Map<string, Symmetry>([
  ["general", "general"],
  ["symmetric", "symmetric"],
  ["hermitian", "symmetric"],
  ["skew-symmetric", "skew-symmetric"],
]);

export async function openMatrixMarket(source: TextSource, _options: TextOptions): Promise<Contents> {
  const { sparse, field, rows, columns, bannerLine } = await Lines.read(source, readHeader);
  const decode = () =>
    Lines.read(source, async (lines) => {
      if (field === "complex") refuse("The values are complex; only real ones can be read.", { line: bannerLine });
      const header = await readHeader(lines);
      // The header's count is trusted only as far as the size of the file bears it out.
      const capacity = Math.min(header.count, source.storedBytes);
      return (sparse ? readEntries : readValues)(new Rows(lines), header, capacity);
    });
  const variable: StoredVariable = { name: "A", rows, columns, kind: sparse ? "sparse" : "dense", decode };
  return {
    format: "matrix-market",
    variables: [field === "complex" ? { ...variable, kind: "other", description: "complex" } : variable],
  };
}

const words = (text: string): string[] => text.split(/[\s,;"]+/).filter((word) => word !== "");

async function readHeader(lines: Lines): Promise<Header> {
  let text = await lines.next();
  while (text !== undefined && !BANNER.test(text)) text = await lines.next();
  if (text === undefined) refuse("The Matrix Market banner must be on one line.");
  const bannerLine = lines.line;
  const [object, format = "", fieldWord = "real", symmetryWord = "general"] = words(
    text.replace(BANNER, "").toLowerCase(),
  );
  const unknown = (word: string, known: Iterable<string>) =>
    refuse(`The banner has ${quote(word)} in place of one of ${[...known].join(", ")}.`, { line: bannerLine });
  if (object !== "matrix" && object !== "vector") unknown(object, ["matrix", "vector"]);
  if (format !== "coordinate" && format !== "array") unknown(format, ["coordinate", "array"]);
  const field = FIELDS.get(fieldWord) ?? unknown(fieldWord, FIELDS.keys());
  const symmetry = SYMMETRIES.get(symmetryWord) ?? unknown(symmetryWord, SYMMETRIES.keys());
  const sparse = format === "coordinate";
  if (field === "pattern" && !sparse) refuse("An array cannot be a pattern.", { line: bannerLine });

  do text = await lines.next();
  while (text !== undefined && /^[\s,;"]*([%#]|$)/.test(text));
  const { line } = lines;
  if (text === undefined) refuse("The file ends before the size line.", { line });
  const sizes = words(text.replace(/[%#].*/, "")).map(Number);
  const indices = object === "matrix" ? 2 : 1;
  const names = [...(indices === 2 ? ["rows", "columns"] : ["rows"]), ...(sparse ? ["entries"] : [])];
  if (sizes.length !== names.length || sizes.some(Number.isNaN)) {
    refuse(`The size line should give the numbers of ${names.join(", ")}, but is ${quote(text.trim())}.`, { line });
  }
  for (const [k, name] of names.entries()) checkCount(name, sizes[k], line);
  const rows = sizes[0];
  const columns = indices === 2 ? sizes[1] : 1;
  if (symmetry !== "general" && rows !== columns) {
    refuse(`A ${symmetry} matrix must be square, but this one is ${rows}×${columns}.`, { line });
  }
  if (sparse) checkSparseShape(rows, columns, sizes[indices], line);
  else checkCount("values", rows * columns, line);
  const triangle = (rows * (symmetry === "symmetric" ? rows + 1 : rows - 1)) / 2;
  const count = sparse ? sizes[indices] : symmetry === "general" ? rows * columns : triangle;
  return { sparse, indices, field, symmetry, rows, columns, count, bannerLine };
}

async function readEntries(batch: Rows, header: Header, capacity: number): Promise<CsrMatrix> {
  const entries = new Triplets(capacity);
  const width = header.indices + (header.field === "pattern" ? 0 : 1);
  while (await batch.next()) {
    const room = header.count - entries.count;
    if (batch.count > room) refuseSurplus(header, batch.firstLine + room);
    if (batch.width !== width) {
      refuse(`An entry has ${plural(width, "number")}, but this line has ${batch.width}.`, { line: batch.firstLine });
    }
    entries.reserve(batch.count, header.count);
    addEntries(entries, batch, header);
  }
  if (entries.count < header.count) refuseTruncated(header, entries.count, batch);
  return entries.toMatrix(header.rows, header.columns, header.symmetry);
}

function addEntries(entries: Triplets, { values, count, width, firstLine }: Rows, header: Header): void {
  const { rows, columns, indices } = header;
  for (let k = 0, at = 0; k < count; k++, at += width) {
    const i = values[at];
    const j = indices === 2 ? values[at + 1] : 1;
    if (!((i | 0) === i && (j | 0) === j && i >= 1 && i <= rows && j >= 1 && j <= columns)) {
      const reason = `(${i}, ${j}) is not a position in a ${rows}×${columns} matrix whose indices start at 1.`;
      refuse(reason, { line: firstLine + k });
    }
    entries.push(i - 1, j - 1, width > indices ? values[at + indices] : 1);
  }
}

async function readValues(batch: Rows, header: Header, capacity: number): Promise<Dense> {
  const { rows, columns, count, symmetry } = header;
  let value = new Float64Array(capacity);
  let filled = 0;
  while (await batch.next()) {
    const added = batch.count * batch.width;
    if (added > count - filled) refuseSurplus(header, batch.firstLine + Math.floor((count - filled) / batch.width));
    if (filled + added > value.length) value = enlarged(value, Math.min(2 * (filled + added), count));
    value.set(batch.values.subarray(0, added), filled);
    filled += added;
  }
  if (filled < count) refuseTruncated(header, filled, batch);
  return { rows, columns, value: symmetry === "general" ? value : unfoldTriangle(value, rows, symmetry) };
}

/** The lower triangle is stored by columns; a skew-symmetric matrix leaves out its diagonal. */
function unfoldTriangle(triangle: Float64Array, n: number, symmetry: Symmetry): Float64Array {
  const full = new Float64Array(n * n);
  const skew = symmetry === "skew-symmetric";
  for (let j = 0, k = 0; j < n; j++) {
    for (let i = skew ? j + 1 : j; i < n; i++, k++) {
      full[i * n + j] = skew ? -triangle[k] : triangle[k];
      full[j * n + i] = triangle[k];
    }
  }
  return full;
}

const announced = ({ sparse, count }: Header) => (sparse ? plural(count, "entry", "entries") : plural(count, "value"));

function refuseSurplus(header: Header, line: number): never {
  return refuse(`The size line announces ${announced(header)}, but there are more.`, { line });
}

function refuseTruncated(header: Header, found: number, last: Rows): never {
  const line = last.count > 0 ? last.firstLine + last.count - 1 : undefined;
  return refuse(`The file is truncated: the size line announces ${announced(header)}, but it ends after ${found}.`, {
    line,
  });
}

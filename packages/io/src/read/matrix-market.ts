import { CsrMatrix } from "@spal/kernels";
import { quote, refuse } from "../errors";
import { checkCount, checkSparseShape } from "../limits";
import type { Team } from "../team";
import { content, parsePlain } from "../text/fields";
import { Lines, type TextSource } from "../text/lines";
import { Rows } from "../text/rows";
import {
  COMPLEX,
  type Contents,
  type Decoded,
  type Entries,
  type RowRange,
  type StoredVariable,
  type TextOptions,
  unreadable,
} from "../variable";
import { readEntries, readValues } from "./counted-text";
import type { Header } from "./matrix-market-header";
import { MATRIX_MARKET_BANNER } from "./signatures";
import { refuseSkewDiagonal, type Symmetry, type Triplets } from "./triplets";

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

export async function openMatrixMarket(source: TextSource, options: TextOptions): Promise<Contents> {
  const header = await Lines.read(source, readHeader);
  const { sparse, field, symmetry, rows, columns, count, commasSeparate } = header;
  const readBody = <Body>(read: (batch: Rows) => Promise<Body>): Promise<Body> =>
    Lines.read(source, async (lines) => {
      await lines.skipTo(header.sizeLine + 1);
      return read(new Rows(lines, { mark: options.decimalMark, commasSeparate }));
    });
  const readTriplets = (keep?: (i: number, j: number) => boolean): Promise<Triplets> =>
    readBody((batch) => readEntries(batch, { ...header, valued: field !== "pattern" }, keep));

  async function decode(): Promise<Decoded> {
    if (sparse) return (await readTriplets()).toMatrix(rows, columns, symmetry);
    // SciPy once listed the zero diagonal of a skew-symmetric array too.
    const value = await readBody((batch) =>
      readValues(batch, count, symmetry === "skew-symmetric" ? count + rows : count),
    );
    return { rows, columns, value: symmetry === "general" ? value : unfoldTriangle(value, rows, symmetry) };
  }

  async function decodeRows(range: RowRange, transpose: boolean): Promise<CsrMatrix> {
    const inRange = (i: number): boolean => i >= range.first && i < range.first + range.count;
    const entries = await readTriplets((i, j) =>
      symmetry === "general" ? inRange(transpose ? j : i) : inRange(i) || inRange(j),
    );
    const kept = entries.toMatrix(rows, columns, symmetry, count);
    return sliceRows(transpose ? kept.transpose() : kept, range);
  }

  async function decodePart(name: string, team: Team): Promise<Entries> {
    const checkRows = (first: number, count: number) => decodeRows({ first, count }, false);
    return (await import("./matrix-market-part")).readPart(name, { source, header, options, checkRows }, team);
  }

  const parts = { ...(sparse && { decodeRows }), ...((sparse || symmetry === "general") && { decodePart }) };
  const variable: StoredVariable =
    field === "complex"
      ? unreadable("A", rows, columns, COMPLEX, header.bannerLine)
      : { name: "A", rows, columns, kind: sparse ? "sparse" : "dense", decode, ...parts };
  return { format: "matrix-market", variables: [variable] };
}

function sliceRows(A: CsrMatrix, { first, count }: RowRange): CsrMatrix {
  const [start, end] = [A.rowStart[first], A.rowStart[first + count]];
  return CsrMatrix.fromCsr({
    rows: count,
    columns: A.columns,
    rowStart: A.rowStart.subarray(first, first + count + 1).map((position) => position - start),
    column: A.column.subarray(start, end),
    value: A.value.subarray(start, end),
  });
}

const words = (text: string): string[] => text.split(/[\s,;"]+/, 16).filter((word) => word !== "");

async function readHeader(lines: Lines): Promise<Header> {
  let text = await lines.next();
  while (text !== undefined && !MATRIX_MARKET_BANNER.test(text)) text = await lines.next();
  if (text === undefined) refuse("The Matrix Market banner must be on one line.");
  const bannerLine = lines.line;
  const [object, format = "", fieldWord = "real", symmetryWord = "general"] = words(
    text.replace(MATRIX_MARKET_BANNER, "").toLowerCase(),
  );
  const unknown = (word: string, known: Iterable<string>) =>
    refuse(`The banner has ${quote(word)} in place of one of ${[...known].join(", ")}.`, { line: bannerLine });
  if (object !== "matrix" && object !== "vector") unknown(object, ["matrix", "vector"]);
  if (format !== "coordinate" && format !== "array") unknown(format, ["coordinate", "array"]);
  const field = FIELDS.get(fieldWord) ?? unknown(fieldWord, FIELDS.keys());
  const symmetry = SYMMETRIES.get(symmetryWord) ?? unknown(symmetryWord, SYMMETRIES.keys());
  const sparse = format === "coordinate";
  if (field === "pattern" && !sparse) refuse("An array cannot be a pattern.", { line: bannerLine });

  do text = await lines.nextFilled();
  while (text !== undefined && /^[\s,;"]*([%#]|$)/.test(text));
  const { line } = lines;
  if (text === undefined) refuse("The file ends before the size line.", { line });
  const sizes = words(content(text)).map(parsePlain);
  const commasSeparate = content(text).includes(",");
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
  return { sparse, indices, field, symmetry, rows, columns, count, bannerLine, sizeLine: line, commasSeparate };
}

/** The lower triangle is stored by columns; a skew-symmetric matrix may leave out its diagonal. */
function unfoldTriangle(triangle: Float64Array, n: number, symmetry: Symmetry): Float64Array {
  const full = new Float64Array(n * n);
  const skew = symmetry === "skew-symmetric";
  const hasDiagonal = triangle.length === (n * (n + 1)) / 2;
  for (let j = 0, k = 0; j < n; j++) {
    if (skew && hasDiagonal && triangle[k] !== 0) refuseSkewDiagonal(triangle[k], j);
    for (let i = hasDiagonal ? j : j + 1; i < n; i++, k++) {
      full[i * n + j] = skew ? -triangle[k] : triangle[k];
      full[j * n + i] = triangle[k];
    }
  }
  return full;
}

import { refuse } from "../../errors";
import { checkCount, checkSparseShape } from "../../limits";
import { Lines, type TextSource } from "../../text/lines";
import { COMPLEX, type Contents, type Decoded, type StoredVariable, unreadable } from "../../variable";
import { HARWELL_BOEING_TYPE } from "../signatures";
import type { Symmetry } from "../triplets";
import { type FortranFormat, parseFormats, readNumbers } from "./fortran";
import { assembleColumns, assembleElements, type IndexLists, readIndexLists, type Sizes } from "./storage";

interface Header extends Sizes {
  complex: boolean;
  symmetry: Symmetry;
  elemental: boolean;
  /** Undefined for a pattern. */
  values: number | undefined;
  /** For pointers, indices, values and right-hand sides. */
  formats: FortranFormat[];
  vectors: Vectors | undefined;
  typeLine: number;
  dataLine: number;
}

/** Right-hand sides, which may be followed by as many guesses and exact solutions. */
interface Vectors {
  /** They are stored like the matrix: sparse, or by elements. */
  likeMatrix: boolean;
  names: string[];
  count: number;
  indices: number;
}

export const wholeNumbers = (text: string): number[] => (text.match(/\d+/g) ?? []).map(Number);

export async function nextFilled(lines: Lines): Promise<string> {
  for (let text = await lines.next(); text !== undefined; text = await lines.next()) {
    if (text.trim() !== "") return text;
  }
  return refuse("The file is truncated: it ends within the header.", { line: lines.line });
}

async function readHeader(lines: Lines): Promise<Header> {
  let before = "";
  let text = await nextFilled(lines);
  while (!HARWELL_BOEING_TYPE.test(text)) [before, text] = [text, await nextFilled(lines)];
  const typeLine = lines.line;
  const [field, structure, storage] = text.trim().toLowerCase();
  const [rows, lists, indices, elementValues = 0] = wholeNumbers(text);
  checkSparseShape(rows, lists, indices, typeLine);
  const elemental = storage === "e";
  if (elemental && structure === "r") refuse("Rectangular elements are not supported.", { line: typeLine });
  const symmetry = structure === "z" ? "skew-symmetric" : "sh".includes(structure) ? "symmetric" : "general";
  const values = "pq".includes(field) ? undefined : checkCount("values", elemental ? elementValues : indices, typeLine);
  const formats = parseFormats(await nextFilled(lines), lines.line);
  if (values === undefined && formats.length === 3) formats.push(formats[2]);

  let dataLine = lines.line + 1;
  let vectors: Vectors | undefined;
  const fifth = (await nextFilled(lines)).trim().toLowerCase();
  if (/^[a-z]/.test(fifth)) {
    dataLine = lines.line + 1;
    const [count = 0, indices = 0] = wholeNumbers(fifth).map((number) =>
      checkCount("vectors or indices", number, lines.line),
    );
    const names = ["b", ...(fifth[1] === "g" ? ["guess"] : []), ...(fifth[2] === "x" ? ["solution"] : [])];
    const vectorLines = wholeNumbers(before)[4];
    if (count > 0 && vectorLines > 0) vectors = { likeMatrix: fifth[0] === "m", names, count, indices };
  }
  return {
    rows,
    lists,
    indices,
    complex: field === "c",
    symmetry,
    elemental,
    values,
    formats,
    vectors,
    typeLine,
    dataLine,
  };
}

/** Harwell-Boeing, and Rutherford-Boeing, which is the same without right-hand sides. */
export async function openHarwellBoeing(source: TextSource): Promise<Contents> {
  const header = await Lines.read(source, readHeader);
  const { rows, elemental, vectors } = header;
  const variable = (name: string, columns: number, sparse: boolean): StoredVariable => {
    if (header.complex) return unreadable(name, rows, columns, COMPLEX, header.typeLine);
    const decode = () => Lines.read(source, (lines) => readUpTo(name, lines, header));
    return { name, rows, columns, kind: sparse ? "sparse" : "dense", decode };
  };
  const embedded = vectors?.names.map((name) =>
    variable(name, vectors.count, name === "b" && vectors.likeMatrix && !elemental),
  );
  return {
    format: "harwell-boeing",
    variables: [variable("A", elemental ? rows : header.lists, true), ...(embedded ?? [])],
  };
}

async function readUpTo(name: string, lines: Lines, header: Header): Promise<Decoded> {
  const { rows, formats, values, elemental, vectors } = header;
  await lines.skipTo(header.dataLine);
  const lists = await readIndexLists(lines, formats, header);
  const value = values === undefined ? undefined : await readNumbers(lines, formats[2], values, "values");
  if (name === "A" || vectors === undefined) {
    return (elemental ? assembleElements : assembleColumns)(lists, value, rows, header.symmetry);
  }
  const read = (count: number) =>
    readNumbers(lines, formats[3] ?? formats[2], checkCount("values", count), "right-hand side values");
  const columns = vectors.count;
  let latest: Decoded;
  if (!vectors.likeMatrix) latest = { rows, columns, value: await read(rows * columns) };
  else if (elemental) latest = addElementVectors(lists, await read(header.indices * columns), rows, columns);
  else {
    const pattern = await readIndexLists(lines, formats, { rows, lists: columns, indices: vectors.indices });
    latest = assembleColumns(pattern, await read(vectors.indices), rows, "general");
  }
  for (let k = 1; k <= vectors.names.indexOf(name); k++) latest = { rows, columns, value: await read(rows * columns) };
  return latest;
}

function addElementVectors({ index }: IndexLists, parts: Float64Array, rows: number, columns: number): Decoded {
  checkSparseShape(rows * columns, 1, parts.length);
  const value = new Float64Array(rows * columns);
  for (const [k, part] of parts.entries()) value[Math.floor(k / index.length) * rows + index[k % index.length]] += part;
  return { rows, columns, value };
}

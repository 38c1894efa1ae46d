import type { CsrMatrix } from "@spal/kernels";
import type { Inflate } from "../../bytes/inflate";
import { latin1 } from "../../bytes/source";
import { quote, refuse } from "../../errors";
import { checkCount, checkDecodedSize } from "../../limits";
import { type Contents, type StoredVariable, surplusDimensions, unreadable } from "../../variable";
import { fromCompressed, fromCoordinates } from "../sparse-arrays";
import { describeType, MOST_HEADER_BYTES, type NpyHeader, npyVariable, readNpyHeader, readNpyValues } from "./npy";
import { listZip, type ZipMember } from "./zip";

interface Member {
  header: NpyHeader;
  file: ZipMember;
}

/** The arrays into which SciPy takes a sparse matrix apart, by their names. */
type Parts = Map<string, Member>;

const INDEX_PARTS = ["indptr", "row", "coords", "offsets"];
const PARTS = ["data", "shape", "format", "indices", "col", "_is_array", ...INDEX_PARTS];

/** Plain arrays, the one sparse matrix of `scipy.sparse.save_npz`, or several whose parts are named like `G_data`. */
export async function openNpz(bytes: Uint8Array, inflate: Inflate): Promise<Contents> {
  const files = listZip(bytes, inflate);
  const members = new Map<string, Member>();
  for (const file of files.filter(({ name }) => name.endsWith(".npy"))) {
    members.set(file.name.slice(0, -4), { file, header: readNpyHeader(await file.head(MOST_HEADER_BYTES)) });
  }
  if (members.size === 0 && files.length > 0) {
    const isWorkbook = files.some(({ name }) => name.startsWith("xl/") || name === "content.xml");
    refuse(
      isWorkbook
        ? "It is a spreadsheet. Save it as CSV."
        : "It is a zip archive without NumPy arrays. Unpack it first.",
    );
  }
  const variables: StoredVariable[] = [];
  for (const key of [...members.keys()]) {
    const prefix = /^(|.*[_./])data$/s.exec(key)?.[1];
    const has = (part: string) => members.has(prefix + part);
    if (prefix === undefined || !has("shape") || !INDEX_PARTS.some(has)) continue;
    const parts: Parts = new Map(PARTS.filter(has).map((part) => [part, members.get(prefix + part) as Member]));
    for (const part of parts.keys()) members.delete(prefix + part);
    variables.push(await sparseVariable(prefix.slice(0, -1) || (members.has("A") ? "matrix" : "A"), parts));
  }
  for (const [name, member] of members) variables.push(npyVariable(name, member.header, () => load(member)));
  return { format: "npz", variables };
}

function load({ header, file }: Member): Promise<Uint8Array> {
  checkDecodedSize(
    header.shape.reduce((a, b) => a * b, 8),
    file.storedBytes,
  );
  return file.whole();
}

const partOf = (parts: Parts, name: string): Member =>
  parts.get(name) ?? refuse(`The sparse matrix lacks its array "${name}".`);

async function readPart(parts: Parts, name: string): Promise<Float64Array> {
  const member = partOf(parts, name);
  return readNpyValues(await load(member), member.header);
}

async function sparseVariable(name: string, parts: Parts): Promise<StoredVariable> {
  const shape = [...(await readPart(parts, "shape")).subarray(0, 64)].map((size) =>
    checkCount("rows or columns", size),
  );
  const [rows = 1, columns = 1] = shape;
  const description = describeType(partOf(parts, "data").header) ?? surplusDimensions(shape);
  if (description !== undefined) return unreadable(name, rows, columns, description);
  const decode = async () => (shape.length === 1 ? decodeVector(parts, rows) : decodeMatrix(parts, rows, columns));
  return { name, rows, columns, kind: "sparse", decode };
}

/** Without a stated format, compressed storage is by rows unless its length rules that out. */
async function formatOf(parts: Parts, rows: number): Promise<string> {
  const stated = parts.get("format");
  if (stated !== undefined) {
    return latin1((await stated.file.whole()).subarray(stated.header.dataStart).subarray(0, 64)).replaceAll("\0", "");
  }
  if (!parts.has("indptr")) return parts.has("offsets") ? "dia" : "coo";
  return partOf(parts, "indptr").header.shape[0] === rows + 1 ? "csr" : "csc";
}

async function decodeVector(parts: Parts, rows: number): Promise<CsrMatrix> {
  const row = await readPart(parts, parts.has("coords") ? "coords" : "indices");
  return fromCoordinates(rows, 1, row, new Float64Array(row.length), await readPart(parts, "data"));
}

async function decodeMatrix(parts: Parts, rows: number, columns: number): Promise<CsrMatrix> {
  const format = await formatOf(parts, rows);
  const read = (name: string) => readPart(parts, name);
  const value = await read("data");
  switch (format) {
    case "csr":
    case "csc":
      return fromCompressed(format === "csr" ? "rows" : "columns", {
        rows,
        columns,
        start: await read("indptr"),
        index: await read("indices"),
        value,
      });
    case "coo": {
      if (!parts.has("coords")) return fromCoordinates(rows, columns, await read("row"), await read("col"), value);
      const both = await read("coords");
      return fromCoordinates(rows, columns, both.subarray(0, value.length), both.subarray(value.length), value);
    }
    case "dia":
      return fromDiagonals(rows, columns, await read("offsets"), value, partOf(parts, "data").header);
    case "bsr":
      return fromBlocks(
        rows,
        columns,
        await read("indptr"),
        await read("indices"),
        value,
        partOf(parts, "data").header,
      );
    default:
      return refuse(`The sparse format ${quote(format)} is not known.`);
  }
}

/** data[d, j] lies in column j of the diagonal offsets[d]. Zeros are padding. */
function fromDiagonals(
  rows: number,
  columns: number,
  offsets: Float64Array,
  data: Float64Array,
  { shape, byColumns }: NpyHeader,
): CsrMatrix {
  if (shape.length !== 2 || shape[0] !== offsets.length) {
    refuse("The file is damaged: the diagonals do not match their offsets.");
  }
  const [row, column] = [new Float64Array(data.length), new Float64Array(data.length)];
  let count = 0;
  for (let k = 0; k < data.length; k++) {
    const j = byColumns ? Math.floor(k / shape[0]) : k % shape[1];
    const i = j - offsets[byColumns ? k % shape[0] : Math.floor(k / shape[1])];
    if (data[k] === 0 || i < 0 || i >= rows || j >= columns) continue;
    row[count] = i;
    column[count] = j;
    data[count++] = data[k];
  }
  return fromCoordinates(rows, columns, row.subarray(0, count), column.subarray(0, count), data.subarray(0, count));
}

/** data[b] is a dense block, and the blocks are stored as compressed rows. */
function fromBlocks(
  rows: number,
  columns: number,
  start: Float64Array,
  index: Float64Array,
  data: Float64Array,
  { shape, byColumns }: NpyHeader,
): CsrMatrix {
  const [blocks, height, width] = shape;
  if (
    shape.length !== 3 ||
    blocks !== index.length ||
    start[start.length - 1] !== blocks ||
    (start.length - 1) * height !== rows
  ) {
    refuse("The file is damaged: the blocks do not match their indices.");
  }
  const blockRow = new Float64Array(blocks);
  for (let b = 0, I = 0; b < blocks; b++) {
    while (start[I + 1] <= b) I++;
    blockRow[b] = I;
  }
  const strides = byColumns ? [1, blocks, blocks * height] : [height * width, width, 1];
  const along = (axis: number, k: number) => Math.floor(k / strides[axis]) % shape[axis];
  const row = data.map((_, k) => blockRow[along(0, k)] * height + along(1, k));
  const column = data.map((_, k) => index[along(0, k)] * width + along(2, k));
  return fromCoordinates(rows, columns, row, column, data);
}

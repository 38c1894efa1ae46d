import type { Inflate } from "../../bytes/inflate";
import { numberAt, section } from "../../bytes/numbers";
import { ByteReader } from "../../bytes/reader";
import { type Chunks, latin1, split } from "../../bytes/source";
import { checkCount, checkDecodedSize, checkExpansion, checkListing } from "../../limits";
import {
  COMPLEX,
  type Contents,
  type Decoded,
  type StoredVariable,
  surplusDimensions,
  unreadable,
} from "../../variable";
import { fromCompressed } from "../sparse-arrays";
import { CLASS, DATA, Elements, padded, refuseDamage } from "./elements";

/** One variable of the file, which is compressed as a whole or not at all. */
interface Stored {
  chunks(): Chunks;
  storedBytes: number;
  little: boolean;
}

interface ArrayHeader {
  name: string;
  classCode: number;
  complex: boolean;
  logical: boolean;
  shape: number[];
}

const MOST_HEADER_BYTES = 2 ** 21;

/** What `save` writes with -v6 and -v7. */
export async function openMat5(bytes: Uint8Array, inflate: Inflate): Promise<Contents> {
  const little = latin1(section(bytes, 126, 2)) === "IM";
  const variables: StoredVariable[] = [];
  for (let at = 128, seen = 0; at < bytes.length; seen++) {
    checkListing(seen);
    const compressed = numberAt(bytes, at, "u4", little) === DATA.compressed;
    const element = section(bytes, at, 8 + numberAt(bytes, at + 4, "u4", little));
    const chunks = () => (compressed ? inflate(split(element.subarray(8)), "deflate") : [element]);
    const stored = { chunks, storedBytes: element.length, little };
    await ByteReader.read(chunks(), async (reader) => {
      const array = await new Elements(reader, little, compressed ? Infinity : element.length).array();
      await list(array, stored, variables, undefined, 0);
    });
    at += compressed ? element.length : padded(element.length);
  }
  return { format: "mat5", variables };
}

async function readArrayHeader(array: Elements): Promise<ArrayHeader> {
  const [flags] = await array.numbers(8);
  const classCode = flags & 0xff;
  const shape = classCode === CLASS.opaque ? [1, 1] : [...(await array.numbers(1024))];
  if (shape.length < 2) refuseDamage("an array has fewer than two dimensions");
  for (const size of shape) checkCount("rows or columns", size);
  const name = latin1((await array.next(MOST_HEADER_BYTES)).bytes);
  return { name, classCode, complex: (flags & 0x800) !== 0, logical: (flags & 0x200) !== 0, shape };
}

const DESCRIPTIONS: Record<number, string | undefined> = {
  [CLASS.cell]: "a cell array",
  [CLASS.struct]: "a struct array",
  [CLASS.char]: "text",
  [CLASS.function]: "a function handle",
};

function describe({ classCode, complex, shape }: ArrayHeader): string | undefined {
  if (classCode < CLASS.sparse || classCode > CLASS.uint64) return DESCRIPTIONS[classCode] ?? "an object";
  return complex ? COMPLEX : surplusDimensions(shape);
}

/** Adds an array, or the fields of a struct, to `variables`. It reads no further than the last header that it needs. */
async function list(
  array: Elements,
  stored: Stored,
  variables: StoredVariable[],
  path: string | undefined,
  depth: number,
): Promise<void> {
  checkListing(variables.length, depth);
  // A field that was never set has no parts at all.
  if (array.atEnd) return;
  const header = await readArrayHeader(array);
  const name = path ?? header.name;
  // MATLAB keeps the insides of objects in a variable without a name.
  if (name === "") return;
  const [rows, columns] = header.shape;
  if (header.classCode === CLASS.struct && header.shape.every((size) => size === 1)) {
    for (const field of await readFieldNames(array)) {
      const member = await array.array();
      await list(member, stored, variables, `${name}.${field}`, depth + 1);
    }
    return;
  }
  const description = describe(header);
  if (description !== undefined) {
    variables.push(unreadable(name, rows, columns, description));
    return;
  }
  const sparse = header.classCode === CLASS.sparse;
  const start = array.reader.position;
  const decode = () =>
    ByteReader.read(stored.chunks(), async (reader) => {
      checkExpansion(array.end - start, stored.storedBytes);
      // A dense array has at most one value for each of its bytes.
      if (!sparse) checkDecodedSize(8 * Math.min(rows * columns, array.end - start), stored.storedBytes);
      await reader.skipTo(start);
      const decoded = await decodeArray(new Elements(reader, stored.little, array.end), header);
      await reader.finish();
      return decoded;
    });
  variables.push({ name, rows, columns, kind: sparse ? "sparse" : "dense", decode });
}

async function readFieldNames(struct: Elements): Promise<string[]> {
  const [width] = await struct.numbers(4);
  const names = latin1((await struct.next(MOST_HEADER_BYTES)).bytes);
  if (names === "") return [];
  if (!(Number.isInteger(width) && width > 0)) refuseDamage("the field names of a struct have no length");
  return Array.from(
    { length: Math.floor(names.length / width) },
    (_, k) => names.slice(k * width, (k + 1) * width).split("\0")[0],
  );
}

/** Whatever the class, values are stored in the smallest type that holds them. */
async function decodeArray(
  array: Elements,
  { classCode, logical, shape: [rows, columns] }: ArrayHeader,
): Promise<Decoded> {
  const first = await array.numbers();
  // Octave gives a logical sparse matrix the class of a dense one, so only its further parts tell.
  if (classCode !== CLASS.sparse && (!logical || array.atEnd)) {
    if (first.length !== rows * columns) refuseDamage(`a ${rows}×${columns} array has ${first.length} values`);
    return { rows, columns, value: first };
  }
  const start = await array.numbers();
  const { code, bytes } = await array.next();
  // MATLAB tags the single bytes of a logical sparse matrix as doubles.
  const mistagged = logical && code === DATA.double && bytes.length < 8 * start[columns];
  return fromCompressed("columns", {
    rows,
    columns,
    start,
    index: first,
    value: array.decode(mistagged ? DATA.int8 : code, bytes),
  });
}

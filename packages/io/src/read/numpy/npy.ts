import { decodeNumbers, isNumberType, numberAt, section, sizeOf } from "../../bytes/numbers";
import { latin1, type Source } from "../../bytes/source";
import { printable, refuse } from "../../errors";
import { checkCount } from "../../limits";
import {
  COMPLEX,
  type Contents,
  denseFromRows,
  PICKLED,
  type StoredVariable,
  surplusDimensions,
  unreadable,
} from "../../variable";
import { NPY_MAGIC } from "../signatures";
import { readNpyPart } from "./npy-part";

export interface NpyHeader {
  /** NumPy's code without the byte order, such as "f8". Booleans count as "u1", and records as "V". */
  type: string;
  little: boolean;
  byColumns: boolean;
  shape: number[];
  dataStart: number;
}

/** No header of an array that can be read is longer. */
export const MOST_HEADER_BYTES = 2 ** 14;

export function readNpyHeader(bytes: Uint8Array): NpyHeader {
  if (latin1(section(bytes, 0, 6)) !== NPY_MAGIC) refuse("The file is damaged: an array lacks the NumPy signature.");
  const [lengthType, textStart] = bytes[6] === 1 ? (["u2", 10] as const) : (["u4", 12] as const);
  const length = numberAt(bytes, 8, lengthType, true);
  if (textStart + length > MOST_HEADER_BYTES) {
    refuse(`A NumPy header claims ${length} bytes; the limit is ${MOST_HEADER_BYTES}.`);
  }
  const text = latin1(section(bytes, textStart, length))
    .replaceAll('"', "'")
    .replace(/\s/g, "");
  const type = /'descr':(?:'([<>|=]?)([^']+)'|\[)/.exec(text);
  const order = /'fortran_order':(True|False)/.exec(text);
  const sizes = /'shape':\(([\dL,]*)\)/.exec(text);
  if (type === null || order === null || sizes === null) {
    refuse("The file is damaged: a NumPy header is not understood.");
  }
  const shape = (sizes[1].match(/\d+/g) ?? []).map((size) => checkCount("rows or columns", Number(size)));
  const code = type[2] === "b1" ? "u1" : (type[2] ?? "V");
  return { type: code, little: type[1] !== ">", byColumns: order[1] === "True", shape, dataStart: textStart + length };
}

const DESCRIPTIONS: Record<string, string | undefined> = {
  c: COMPLEX,
  f: "in extended precision",
  O: PICKLED,
  S: "text",
  U: "text",
  V: "an array of records",
};

/** Undefined for real numbers that can be read. */
export function describeType({ type }: NpyHeader): string | undefined {
  return isNumberType(type) ? undefined : (DESCRIPTIONS[type[0]] ?? `of the type ${printable(type)}`);
}

/** The values in the order in which they are stored. */
export function readNpyValues(bytes: Uint8Array, header: NpyHeader): Float64Array {
  const { type, shape, dataStart, little } = header;
  if (!isNumberType(type)) refuse(`An array is ${describeType(header)}, where real numbers should be.`);
  const data = section(
    bytes,
    dataStart,
    shape.reduce((a, b) => a * b, sizeOf(type)),
  );
  if (dataStart + data.length < bytes.length) refuse("There is more data than the NumPy header announces.");
  return decodeNumbers(data, type, little);
}

/** An array of one dimension is a column. */
export function npyVariable(name: string, header: NpyHeader, load: () => Promise<Uint8Array>): StoredVariable {
  const [rows = 1, columns = 1] = header.shape;
  const description = describeType(header) ?? surplusDimensions(header.shape);
  if (description !== undefined) return unreadable(name, rows, columns, description);
  async function decode() {
    const value = readNpyValues(await load(), header);
    return header.byColumns ? { rows, columns, value } : denseFromRows(rows, columns, value);
  }
  return { name, rows, columns, kind: "dense", decode };
}

/** `head` is the start of the source, and holds any header that is not too long. */
export function openNpy(source: Source, head: Uint8Array): Contents {
  const header = readNpyHeader(head);
  const variable = npyVariable("A", header, () => source.whole());
  const { type, dataStart } = header;
  const { rows, columns, kind } = variable;
  const { slice, storedBytes } = source;
  // A file of the wrong length is left to `decode`, which says what is wrong with it.
  if (!(slice && kind === "dense" && isNumberType(type) && storedBytes === dataStart + rows * columns * sizeOf(type))) {
    return { format: "npy", variables: [variable] };
  }
  const array = { ...header, slice, rows, columns, type };
  return { format: "npy", variables: [{ ...variable, decodePart: (name, team) => readNpyPart(name, array, team) }] };
}

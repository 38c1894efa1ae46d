import { CsrMatrix } from "@spal/kernels";
import { checkFitsInOneArray, concatenate, utf8 } from "../bytes/source";
import { refuse } from "../errors";
import { bytesOf, type Columns, type Writable } from "./data";

function npy(type: string, shape: readonly number[], data: readonly Uint8Array[]): Uint8Array[] {
  const sizes = shape.length === 1 ? `${shape[0]},` : shape.join(", ");
  const text = `{'descr': '${type}', 'fortran_order': ${shape.length > 1 ? "True" : "False"}, 'shape': (${sizes}), }`;
  // With the ten bytes before it, the header makes the data start at byte 128.
  const header = utf8(`${text.padEnd(117)}\n`);
  return [Uint8Array.of(0x93, ...utf8("NUMPY"), 1, 0, header.length, 0), header, ...data];
}

export function encodeNpy({ rows, vectors, isVector }: Columns): Uint8Array[] {
  return npy("<f8", isVector ? [rows] : [rows, vectors.length], vectors.map(bytesOf));
}

function membersOf(name: string | undefined, data: Writable): [string, Uint8Array[]][] {
  if (!(data instanceof CsrMatrix)) return [[name ?? "x", encodeNpy(data)]];
  const prefix = name === undefined ? "" : `${name}_`;
  return [
    [`${prefix}format`, npy("|S3", [], [utf8("csr")])],
    [`${prefix}shape`, npy("<i4", [2], [bytesOf(Int32Array.of(data.rows, data.columns))])],
    [`${prefix}indptr`, npy("<i4", [data.rows + 1], [bytesOf(data.rowStart)])],
    [`${prefix}indices`, npy("<i4", [data.entries], [bytesOf(data.column)])],
    [`${prefix}data`, npy("<f8", [data.entries], [bytesOf(data.value)])],
  ];
}

/** A sparse matrix without a name is laid out as by `scipy.sparse.save_npz`. With one, that name prefixes its arrays. */
export async function encodeNpz(variables: readonly [string | undefined, Writable][]): Promise<Uint8Array[]> {
  const files: Record<string, Uint8Array> = {};
  let total = 0;
  for (const [name, parts] of variables.flatMap(([variable, data]) => membersOf(variable, data))) {
    if (`${name}.npy` in files) {
      refuse(`The name ${name} is needed for a part of a sparse matrix. Rename that variable.`);
    }
    // The allowance covers the member's two zip headers.
    total += parts.reduce((sum, part) => sum + part.length, 512);
    checkFitsInOneArray(total);
    files[`${name}.npy`] = concatenate(parts);
  }
  const { zipSync } = await import("fflate");
  return [zipSync(files, { level: 0, mtime: new Date(2000, 0) })];
}

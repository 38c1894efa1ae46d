import { CsrMatrix, formatBytes } from "@spal/kernels";
import { utf8 } from "../bytes/source";
import { refuse } from "../errors";
import { CLASS, DATA, padded } from "../read/mat/elements";
import { bytesOf, type Writable } from "./data";

/** MATLAB loads no larger variable from a level 5 file. */
const MOST_VARIABLE_BYTES = 2 ** 31;

const lengthOf = (parts: readonly Uint8Array[]): number => parts.reduce((total, part) => total + part.length, 0);

function element(code: number, parts: readonly Uint8Array[]): Uint8Array[] {
  const length = lengthOf(parts);
  return [bytesOf(Uint32Array.of(code, length)), ...parts, new Uint8Array(padded(length) - length)];
}

function arrayHeader(name: string, classCode: number, rows: number, columns: number, capacity: number): Uint8Array[] {
  return [
    ...element(DATA.uint32, [bytesOf(Uint32Array.of(classCode, capacity))]),
    ...element(DATA.int32, [bytesOf(Int32Array.of(rows, columns))]),
    ...element(DATA.int8, [utf8(name)]),
  ];
}

function arrayParts(name: string, data: Writable): Uint8Array[] {
  if (!(data instanceof CsrMatrix)) {
    return [
      ...arrayHeader(name, CLASS.double, data.rows, data.vectors.length, 0),
      ...element(DATA.double, data.vectors.map(bytesOf)),
    ];
  }
  const { rowStart: columnStart, column: row, value } = data.transpose();
  return [
    ...arrayHeader(name, CLASS.sparse, data.rows, data.columns, Math.max(data.entries, 1)),
    ...element(DATA.int32, [bytesOf(row)]),
    ...element(DATA.int32, [bytesOf(columnStart)]),
    ...element(DATA.double, [bytesOf(value)]),
  ];
}

/** Level 5 without compression, which every version of MATLAB, Octave and SciPy reads. */
export function encodeMat(variables: readonly [string, Writable][], comment?: string): Uint8Array[] {
  const text = `MATLAB 5.0 MAT-file, written by SPAL${comment === undefined ? "" : `. ${comment}`}`;
  const header = utf8(`${text.slice(0, 116).padEnd(116)}${"\0".repeat(8)}\0\x01IM`);
  const arrays = variables.flatMap(([name, data]) => {
    const parts = arrayParts(name, data);
    if (lengthOf(parts) >= MOST_VARIABLE_BYTES) {
      refuse(`${name} takes ${formatBytes(lengthOf(parts))}, but a MAT variable holds at most 2 GiB. Use .mtx.`);
    }
    return element(DATA.matrix, parts);
  });
  return [header, ...arrays];
}

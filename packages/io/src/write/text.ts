import { CsrMatrix } from "@spal/kernels";
import { utf8 } from "../bytes/source";
import type { Writable } from "./data";

const LINES_PER_CHUNK = 4096;

/** The shortest digits that read back as the same double, with the sign of zero. */
const spell = (value: number): string => (Object.is(value, -0) ? "-0" : String(value));

function* inChunks(count: number, line: (k: number) => string): Generator<Uint8Array> {
  for (let start = 0; start < count; start += LINES_PER_CHUNK) {
    let text = "";
    for (let k = start; k < Math.min(start + LINES_PER_CHUNK, count); k++) text += `${line(k)}\n`;
    yield utf8(text);
  }
}

function tripletLines({ rowStart, column, value }: CsrMatrix, separator: string): Generator<Uint8Array> {
  let i = 0;
  return inChunks(value.length, (k) => {
    while (rowStart[i + 1] <= k) i++;
    return `${i + 1}${separator}${column[k] + 1}${separator}${spell(value[k])}`;
  });
}

export function* encodeMatrixMarket(data: Writable, comment?: string): Generator<Uint8Array> {
  const remark = comment === undefined ? "" : `% ${comment}\n`;
  if (data instanceof CsrMatrix) {
    yield utf8(
      `%%MatrixMarket matrix coordinate real general\n${remark}${data.rows} ${data.columns} ${data.entries}\n`,
    );
    yield* tripletLines(data, " ");
    return;
  }
  yield utf8(`%%MatrixMarket matrix array real general\n${remark}${data.rows} ${data.vectors.length}\n`);
  for (const vector of data.vectors) yield* inChunks(data.rows, (i) => spell(vector[i]));
}

/** Vectors side by side, or a matrix as the 1-based triplets that MATLAB's spconvert takes. */
export function* encodeTable(data: Writable, separator: string): Generator<Uint8Array> {
  if (!(data instanceof CsrMatrix)) {
    yield* inChunks(data.rows, (i) => data.vectors.map((vector) => spell(vector[i])).join(separator));
    return;
  }
  yield* tripletLines(data, separator);
  // An entry in the last row and column, if only a zero, gives the size.
  const { rows, columns, rowStart, column, entries } = data;
  const hasCorner = rowStart[rows - 1] < entries && column[entries - 1] === columns - 1;
  if (!hasCorner) yield utf8(`${[rows, columns, 0].join(separator)}\n`);
}

import { type CsrMatrix, check } from "@spal/kernels";
import { portableInflate } from "./bytes/inflate";
import { bytesSource, collect } from "./bytes/source";
import { inFile } from "./errors";
import {
  checkOptions,
  type MatrixFile,
  OPEN_OPTIONS,
  type OpenOptions,
  openSource,
  type VectorOptions,
} from "./matrix-file";
import type { FileData } from "./write/data";
import { encode, targetOf, type WriteOptions } from "./write/encode";

export interface BytesOptions extends OpenOptions {
  /** What errors call the file. It plays no part in recognising the format. */
  name?: string;
}

const BYTES_OPTIONS = [...OPEN_OPTIONS, "name"];

/** Recognises a file by its content and lists its variables. The bytes must not change while the result is in use. */
export async function openBytes(bytes: Uint8Array | ArrayBuffer, options: BytesOptions = {}): Promise<MatrixFile> {
  checkOptions(options, BYTES_OPTIONS);
  let view: Uint8Array;
  if (ArrayBuffer.isView(bytes)) view = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  else if (bytes instanceof ArrayBuffer) view = new Uint8Array(bytes);
  else return check.refuse("bytes", "a Uint8Array or an ArrayBuffer", typeof bytes === "string" ? "text" : bytes);
  return openSource(options.name ?? "input", bytesSource(view, options.onProgress), portableInflate, options);
}

export async function readMatrix(bytes: Uint8Array | ArrayBuffer, options: BytesOptions = {}): Promise<CsrMatrix> {
  return (await openBytes(bytes, options)).matrix();
}

export async function readVector(
  bytes: Uint8Array | ArrayBuffer,
  options: BytesOptions & VectorOptions = {},
): Promise<Float64Array> {
  checkOptions(options, [...BYTES_OPTIONS, "length"]);
  const { length, ...open } = options;
  return (await openBytes(bytes, open)).vector({ length });
}

/** The bytes of a file called `name`, in the format of its extension. */
export async function writeBytes(name: string, data: FileData, options?: WriteOptions): Promise<Uint8Array> {
  if (typeof name !== "string") check.refuse("name", "a file name", name);
  return inFile(name, async () => {
    const target = targetOf(name);
    const bytes = await collect(await encode(data, target, options));
    return target.gzip ? (await import("fflate")).gzipSync(bytes, { mtime: 0 }) : bytes;
  });
}

import { existsSync } from "node:fs";
import { type CsrMatrix, check } from "@spal/kernels";
import { inFile } from "../errors";
import {
  checkOptions,
  type MatrixFile,
  OPEN_OPTIONS,
  type OpenOptions,
  openSource,
  type VectorOptions,
} from "../matrix-file";
import { fileSource, isStandardInput } from "./file-source";
import { nodeInflate } from "./inflate";

export function checkPath(path: unknown): void {
  if (typeof path !== "string" || path === "" || path.includes("\0")) check.refuse("path", "the path of a file", path);
}

/** Splits `data.mat:Problem.A`, unless a file has that very name. The colon of a drive letter does not count. */
function splitVariable(path: string): { file: string; variable?: string } {
  const match = /^(.+):([^:/\\]+)$/s.exec(path);
  if (match === null || existsSync(path) || (/^[a-z]$/i.test(match[1]) && !existsSync(match[1]))) return { file: path };
  return { file: match[1], variable: match[2] };
}

/** Recognises a file by its content and lists its variables. `path` may end in `:variable`, and `-` is standard input. */
export async function openFile(path: string, options: OpenOptions = {}): Promise<MatrixFile> {
  checkPath(path);
  checkOptions(options, OPEN_OPTIONS);
  const { file, variable } = splitVariable(path);
  const name = isStandardInput(file) ? "standard input" : file;
  const source = await inFile(name, () => fileSource(file, options.onProgress));
  return openSource(name, source, nodeInflate, { ...options, variable: options.variable ?? variable });
}

export async function readMatrixFile(path: string, options: OpenOptions = {}): Promise<CsrMatrix> {
  return (await openFile(path, options)).matrix();
}

export async function readVectorFile(path: string, options: OpenOptions & VectorOptions = {}): Promise<Float64Array> {
  checkOptions(options, [...OPEN_OPTIONS, "length"]);
  const { length, ...open } = options;
  return (await openFile(path, open)).vector({ length });
}

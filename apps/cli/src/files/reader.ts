import { FileError, type MatrixFile, openFile, type Variable } from "@spal/io/node";
import type { CsrMatrix } from "@spal/kernels";
import type { ReadingFlags } from "../flags/shared";
import type { ProgressLine } from "../terminal/progress";

/** Something that was read, with the name of the place that it came from. */
export interface Sourced<Value> {
  readonly value: Value;
  readonly source: string;
}

/** `data.mat:A`, or just the file where it has only one array. */
const sourceOf = (file: MatrixFile, variable: string | undefined): string =>
  variable === undefined || (file.variables.length === 1 && file.selected === undefined)
    ? file.name
    : `${file.name}:${variable}`;

export const findVariable = (file: MatrixFile, name: string): Variable | undefined =>
  file.variables.find((variable) => variable.name === name);

/** The variable that the user named, or else the one whose name is its role: `--G data.mat` means data.mat:G. */
const variableFor = (file: MatrixFile, role: string | undefined): string | undefined =>
  file.selected ?? (role && findVariable(file, role)?.name);

/** Reads the files of one command line under its flags. */
export class Reader {
  /** The files opened so far, which no output may replace. */
  readonly paths: string[] = [];
  readonly flags: ReadingFlags;
  private readonly progress: ProgressLine;

  constructor(flags: ReadingFlags, progress: ProgressLine) {
    this.flags = flags;
    this.progress = progress;
  }

  /** --layout speaks of matrices: the known length of a vector settles its layout. */
  async open(path: string, holds: "matrix" | "vectors" = "matrix"): Promise<MatrixFile> {
    const { indexBase, decimalMark, layout } = this.flags;
    this.progress.show(`Reading ${path}`);
    const file = await openFile(path, {
      indexBase,
      decimalMark: decimalMark && (decimalMark === "comma" ? "," : "."),
      layout: holds === "matrix" ? layout : undefined,
    });
    this.paths.push(file.name);
    return file;
  }
}

export async function readMatrix(file: MatrixFile, role?: string): Promise<Sourced<CsrMatrix>> {
  const { name: variable } = await file.findMatrix({ variable: variableFor(file, role) });
  return { value: await file.matrix({ variable }), source: sourceOf(file, variable) };
}

export async function readColumns(
  file: MatrixFile,
  length: number,
  variable: string | undefined = file.selected,
): Promise<Sourced<Float64Array[]>> {
  return { value: await file.columns({ variable, length }), source: sourceOf(file, variable) };
}

/** The same for a flag such as --f, whose name is also the likely name of its variable. */
export async function readColumnsAs(
  reader: Reader,
  path: string,
  role: string,
  length: number,
): Promise<Sourced<Float64Array[]>> {
  const file = await reader.open(path, "vectors");
  return readColumns(file, length, variableFor(file, role));
}

export function refuseFile(source: string, reason: string): never {
  throw new FileError(source, reason);
}

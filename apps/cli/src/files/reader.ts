import { FileError, type MatrixFile, openFile, type ShapeOptions, type Variable } from "@spal/io/node";
import { type CsrMatrix, InputError } from "@spal/kernels";
import type { ReadingFlags } from "../flags/shared";
import { formatShape } from "../terminal/format";
import type { ProgressLine } from "../terminal/progress";

/** Something that was read, with the name of the place that it came from. */
export interface Sourced<Value> {
  readonly value: Value;
  readonly source: string;
}

/** A refusal, with the notes on the files that were read before it: one of those may have been misunderstood. */
export class NotedRefusal extends Error {
  readonly refusal: FileError;
  readonly notes: readonly string[];

  constructor(refusal: FileError, notes: readonly string[]) {
    super(refusal.message);
    this.refusal = refusal;
    this.notes = notes;
  }
}

const MOST_UNUSED_SHOWN = 12;

/** `data.mat:A`, or just the file where it has only one array. */
const sourceOf = (file: MatrixFile, variable: string | undefined): string =>
  variable === undefined || (file.variables.length === 1 && file.selected === undefined)
    ? file.name
    : `${file.name}:${variable}`;

export const findVariable = (file: MatrixFile, name: string): Variable | undefined =>
  file.variables.find((variable) => variable.name === name);

/** The variable that the user named, or else the one whose name is its role: `--G data.mat` means data.mat:G. */
export const variableFor = (file: MatrixFile, role: string | undefined): string | undefined =>
  file.selected ?? (role && findVariable(file, role)?.name);

export const describeVariable = (variable: Variable): string =>
  `${variable.name} (${variable.description ?? formatShape(variable)})`;

const isYes = (answer: "yes" | "no" | undefined): boolean | undefined => answer && answer === "yes";

/** Reads the files of one command line under its flags. */
export class Reader {
  readonly flags: ReadingFlags;
  private readonly files: MatrixFile[] = [];
  private readonly opened: string[] = [];
  private readonly progress: ProgressLine;

  constructor(flags: ReadingFlags, progress: ProgressLine) {
    this.flags = flags;
    this.progress = progress;
  }

  /** The files opened so far, which no output may replace. Standard input is `-`. */
  get paths(): readonly string[] {
    return [...this.opened];
  }

  /** --layout speaks of matrices: the known length of a vector settles its layout. */
  async open(path: string, holds: "matrix" | "vectors" = "matrix"): Promise<MatrixFile> {
    const { progress } = this;
    const { indexBase, decimalMark, layout, header, rowLabels } = this.flags;
    progress.show(`Reading ${path}`);
    const file = await openFile(path, {
      indexBase,
      decimalMark: decimalMark && (decimalMark === "comma" ? "," : "."),
      layout: holds === "matrix" ? layout : undefined,
      header: isYes(header),
      rowLabels: isYes(rowLabels),
      onProgress: (fraction) => progress.update(() => `Reading ${path}: ${Math.floor(100 * fraction)}%`),
    });
    this.files.push(file);
    this.opened.push(/^-(:|$)/.test(path) ? "-" : file.name);
    return file;
  }

  /** The variables of a file that no read has taken, under any of the flags that name the file. */
  unused({ name }: MatrixFile): Variable[] {
    const [first, ...others] = this.files.filter((file) => file.name === name);
    const unread = others.map((file) => new Set(file.unread.map((variable) => variable.name)));
    const isAlone = first.variables.length === 1;
    return isAlone ? [] : first.unread.filter((variable) => unread.every((names) => names.has(variable.name)));
  }

  /** For each file, how it was read and what was passed over, if there is anything to say. */
  get notes(): string[] {
    const byName = new Map(this.files.map((file) => [file.name, file]));
    return [...byName.values()].flatMap((file) => {
      const notes = new Set(this.files.flatMap((other) => (other.name === file.name ? other.notes : [])));
      const unused = this.unused(file).filter(({ description }) => description !== "text");
      const shown = unused.slice(0, MOST_UNUSED_SHOWN).map(describeVariable).join(", ");
      const more = unused.length > MOST_UNUSED_SHOWN ? ` and ${unused.length - MOST_UNUSED_SHOWN} more` : "";
      if (unused.length > 0) notes.add(`Passed over ${shown}${more}.`);
      return notes.size === 0 ? [] : [`${file.name}: ${[...notes].join(" ")}`];
    });
  }

  /** Adds to a refusal how the texts before it were read. */
  async explaining<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      return await work();
    } catch (error) {
      const notes = this.files.flatMap(({ name, notes }) => (notes.length > 0 ? `${name}: ${notes.join(" ")}` : []));
      throw error instanceof FileError && notes.length > 0 ? new NotedRefusal(error, notes) : error;
    }
  }
}

/** `known` is what the system demands of the matrix, which tells the readings of bare text apart. */
export async function readMatrix(
  file: MatrixFile,
  role?: string,
  known: Omit<ShapeOptions, "variable"> = {},
): Promise<Sourced<CsrMatrix>> {
  const { name: variable } = await file.findMatrix({ variable: variableFor(file, role) });
  return { value: await file.matrix({ variable, ...known }), source: sourceOf(file, variable) };
}

/** The symmetric matrix of which one triangle is stored. */
export function mirror({ value, source }: Sourced<CsrMatrix>): Sourced<CsrMatrix> {
  try {
    return { value: value.mirrored(source), source };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return refuseFile(source, "--symmetric mirrors one triangle, but the matrix has two that differ.");
  }
}

export async function readColumns(
  file: MatrixFile,
  length: number,
  variable: string | undefined = file.selected,
): Promise<Sourced<Float64Array[]>> {
  const source = sourceOf(file, variable);
  const value = await file.columns({ variable, length }).catch((cause) => {
    const isOfVariable = cause instanceof FileError && cause.option === undefined && cause.line === undefined;
    throw isOfVariable && source !== file.name ? new FileError(source, cause.reason, { cause }) : cause;
  });
  return { value, source };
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

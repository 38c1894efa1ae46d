import { SpalError } from "@spal/kernels";

/** The options that settle what a file leaves open. */
export type SettlingOption = "variable" | "indexBase" | "decimalMark" | "layout" | "header" | "rowLabels";

export interface FileErrorDetails {
  line?: number;
  option?: SettlingOption;
  cause?: unknown;
}

/** A file cannot be read or written. The message reads "FILE, line LINE: REASON". */
export class FileError extends SpalError {
  override name = "FileError";
  readonly file: string;
  /** The 1-based line at fault, in a text file. */
  readonly line: number | undefined;
  /** What is wrong, without the file and the line. */
  readonly reason: string;
  /** If the file is ambiguous, the option that settles it. The message leaves the naming of it to the caller. */
  readonly option: SettlingOption | undefined;

  constructor(file: string, reason: string, { line, option, cause }: FileErrorDetails = {}) {
    super(`${file}${line === undefined ? "" : `, line ${line}`}: ${reason}`, cause === undefined ? {} : { cause });
    this.file = file;
    this.line = line;
    this.reason = reason;
    this.option = option;
  }
}

/** A FileError that does not know its file yet: `inFile` completes it. */
class Refusal extends Error {
  readonly details: FileErrorDetails;

  constructor(reason: string, details: FileErrorDetails) {
    super(reason);
    this.details = details;
  }
}

export function refuse(reason: string, details: FileErrorDetails = {}): never {
  throw new Refusal(reason, details);
}

export const isRefusal = (error: unknown): error is Refusal => error instanceof Refusal;

/** Runs work on one file, and gives that file's name to whatever it refuses. */
export async function inFile<Result>(file: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (isRefusal(error)) throw new FileError(file, error.message, error.details);
    if (error instanceof RangeError && /allocation failed/i.test(error.message)) {
      throw new FileError(file, "There is not enough memory for its contents.", { cause: error });
    }
    throw error;
  }
}

/** Runs work on a file inside an archive, whose name whatever it refuses then starts with. */
export async function inMember<Result>(member: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (!isRefusal(error)) throw error;
    const { line, ...details } = error.details;
    return refuse(`In ${printable(member)}${line === undefined ? "" : `, line ${line}`}: ${error.message}`, details);
  }
}

/** Text from a file, made short and safe for a terminal. */
export function printable(text: string, most = 64): string {
  return (text.length > most ? `${text.slice(0, most)}…` : text).replace(/[\p{Cc}\p{Cf}]/gu, "\ufffd");
}

export const quote = (text: string): string => `"${printable(text, 40)}"`;

export const plural = (count: number, one: string, many = `${one}s`): string => `${count} ${count === 1 ? one : many}`;

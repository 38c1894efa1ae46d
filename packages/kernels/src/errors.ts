/** The base of every error that the SPAL packages throw on purpose. */
export class SpalError extends Error {
  override name = "SpalError";
}

/** An argument or option is not valid. */
export class InputError extends SpalError {
  override name = "InputError";
  /** The argument or option at fault, as the caller names it. */
  readonly argument: string;
  /** The position at fault within that argument, if it is one position. */
  readonly index: number | undefined;

  constructor(argument: string, message: string, index?: number) {
    super(message);
    this.argument = argument;
    this.index = index;
  }
}

/** The work needs more memory than is available. It is thrown before that memory is taken. */
export class MemoryError extends SpalError {
  override name = "MemoryError";
  readonly neededBytes: number;
  readonly availableBytes: number;

  /** `cause` is a sentence on what sets the limit, or on the remedy. */
  constructor(what: string, neededBytes: number, availableBytes: number, cause?: string) {
    const sizes = `${formatBytes(neededBytes)} of memory, but ${formatBytes(availableBytes)} is available`;
    super(`${what} needs ${sizes}.${cause === undefined ? "" : ` ${cause}`}`);
    this.neededBytes = neededBytes;
    this.availableBytes = availableBytes;
  }
}

/** A worker thread failed in the middle of its work. The next call starts new workers. */
export class WorkerError extends SpalError {
  override name = "WorkerError";
}

/** A size for people: `512 B`, `1.50 MiB`, `3.20 GiB`. */
export function formatBytes(bytes: number): string {
  const units = ["B", "KiB", "MiB", "GiB", "TiB"];
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), units.length - 1);
  return power === 0 ? `${bytes} B` : `${(bytes / 1024 ** power).toFixed(2)} ${units[power]}`;
}

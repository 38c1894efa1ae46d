import { constants, promises as fs, fstatSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { getSystemErrorMap } from "node:util";
import { FileError } from "@spal/io/node";
import { refuseFile } from "./reader";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Holds Ctrl-C and its like back until the work is done, so that no temporary file is left behind. */
export async function uninterrupted(work: () => Promise<void>): Promise<void> {
  let received: NodeJS.Signals | undefined;
  const hold = (signal: NodeJS.Signals): void => {
    received ??= signal;
  };
  for (const signal of SIGNALS) process.on(signal, hold);
  try {
    await work();
  } finally {
    for (const signal of SIGNALS) process.off(signal, hold);
    if (received !== undefined) process.kill(process.pid, received);
  }
}

/** Reports a failure under the name that the user knows, not that of a temporary file. */
export async function atPath<Result>(path: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (cause) {
    if (cause instanceof FileError) throw new FileError(path, cause.reason, { cause });
    const description = getSystemErrorMap().get((cause as NodeJS.ErrnoException).errno ?? 0)?.[1];
    throw description === undefined ? cause : new FileError(path, `It cannot be written: ${description}.`, { cause });
  }
}

export const statusOf = (path: string) => fs.stat(path, { bigint: true }).catch(() => undefined);

/** Refuses a path at which no file could be put. */
export function checkDestination(path: string): Promise<void> {
  return atPath(path, async () => {
    const status = await statusOf(path);
    if (status !== undefined && !status.isFile()) refuseFile(path, "It is not a regular file.");
    if (status !== undefined) await fs.access(path, constants.W_OK);
    await fs.access(`${dirname(path)}/`, constants.W_OK | constants.X_OK);
  });
}

/** Whether `path` is the file that `input` leads to, by any name or as standard input. */
export async function isSameFile(path: string, input: string): Promise<boolean> {
  const [own, other] = [await statusOf(path), input === "-" ? fstatSync(0, { bigint: true }) : await statusOf(input)];
  return own !== undefined && own.dev === other?.dev && own.ino === other.ino;
}

export async function checkNotAnInput(path: string, inputs: readonly string[]): Promise<void> {
  for (const input of inputs) {
    if (await isSameFile(path, input)) {
      refuseFile(path, "It holds part of the system, which --out would replace. Choose another name.");
    }
  }
}

/** Writes each file in a hidden folder beside its destination, and moves them into place only when all are whole. */
export async function writeTogether(files: Record<string, (path: string) => Promise<void>>): Promise<void> {
  const moves: { folder: string; staged: string; destination: string }[] = [];
  try {
    for (const [path, write] of Object.entries(files)) {
      const destination = await fs.realpath(path).catch(() => path);
      const folder = await atPath(path, () => fs.mkdtemp(join(dirname(destination), ".spal-")));
      const staged = join(folder, basename(path));
      moves.push({ folder, staged, destination });
      await atPath(path, () => write(staged));
    }
    for (const { staged, destination } of moves) await atPath(destination, () => fs.rename(staged, destination));
  } finally {
    for (const { folder } of moves) await fs.rm(folder, { recursive: true, force: true });
  }
}

import { promises as fs } from "node:fs";
import { checkWritable, writeFile } from "@spal/io/node";
import { checkDestination, isSameFile, statusOf, uninterrupted, writeTogether } from "../files/writing";
import { UsageError } from "../status";
import type { Terminal } from "../terminal/terminal";
import type { SolveFlags } from "./flags";
import type { Solution, System, Task } from "./system";

/** The value of --out that stands for standard output. */
export const STANDARD_OUTPUT = "-";

/** What became of the solution. */
export interface Delivery {
  /** Where it was written, if anywhere. */
  readonly out: string | undefined;
  /** The file of --out, if it was left as it was. */
  readonly kept?: string;
}

const ROWS_PER_WRITE = 4096;

const isVtu = (path: string): boolean => /\.vtu$/i.test(path);

/** Refuses now what would otherwise be refused after the solve. */
export async function checkOutput(path: string, generated: boolean): Promise<void> {
  if (!isVtu(path)) return checkWritable(path);
  if (!generated) throw new UsageError("A .vtu file needs a mesh, so it goes with --problem.");
  return checkDestination(path);
}

/** Whether a run has come any way from where it started. */
export function isProgress(
  { converged, residual, history, z }: Pick<Solution, "converged" | "residual" | "history" | "z">,
  { initialGuess }: Task,
): boolean {
  return converged || (residual < history[0] && z.some((entry, i) => entry !== (initialGuess?.[i] ?? 0)));
}

/** The first of z.unfinished.mtx, z.unfinished-2.mtx and so on that is free. */
async function nameBeside(path: string): Promise<string> {
  for (let count = 1; ; count++) {
    const name = path.replace(/\.\w+(\.gz)?$/i, (ending) => `.unfinished${count > 1 ? `-${count}` : ""}${ending}`);
    if ((await statusOf(name)) === undefined) return name;
  }
}

/**
 * An iterate that is no better than its start replaces no file. If other columns are better, all go to a new file,
 * unless the old one was the start itself and so loses nothing. `gains` tells for each column whether it is better.
 */
export async function chooseDelivery(path: string, gains: readonly boolean[], guess?: string): Promise<Delivery> {
  if (gains.every(Boolean) || (await statusOf(path)) === undefined) return { out: path };
  if (!gains.some(Boolean)) return { out: undefined, kept: path };
  return guess !== undefined && (await isSameFile(path, guess))
    ? { out: path }
    : { out: await nameBeside(path), kept: path };
}

/** `output` is the terminal whose standard output takes the solution. */
export async function deliver(
  { out, initialGuess }: SolveFlags,
  { problem }: System,
  tasks: readonly Task[],
  solutions: readonly Solution[],
  output: Terminal,
): Promise<Delivery> {
  if (out === undefined) return { out };
  if (out === STANDARD_OUTPUT) {
    await printSolutions(output, solutions);
    return { out };
  }
  const gains = solutions.map((solution, k) => isProgress(solution, tasks[k]));
  const delivery = await chooseDelivery(out, gains, initialGuess);
  const path = delivery.out;
  if (path === undefined) return delivery;
  output.progress.show(`Writing ${path}`);
  if (problem !== undefined && isVtu(path)) {
    const bytes = (await import("@spal/problems")).toVtu(problem.fields(solutions[0]));
    await uninterrupted(() => writeTogether({ [path]: (staged) => fs.writeFile(staged, bytes, { flush: true }) }));
  } else await writeSolutions(path, solutions);
  return delivery;
}

/** What the file should say of itself, where its format has a place for that. */
export function remarkOn(solutions: readonly Partial<Pick<Solution, "converged" | "reason">>[]): { comment?: string } {
  const failed = solutions.find(({ converged }) => converged === false);
  return failed ? { comment: `Not converged (${failed.reason}): this is the best iterate.` } : {};
}

export function writeSolutions(
  path: string,
  solutions: readonly (Pick<Solution, "z"> & Partial<Pick<Solution, "converged" | "reason">>)[],
): Promise<void> {
  const z = solutions.length === 1 ? solutions[0].z : solutions.map((solution) => solution.z);
  return uninterrupted(() => writeFile(path, { z }, remarkOn(solutions)));
}

/** As a .txt file has them, a piece at a time: the whole might be too long for a string. */
async function printSolutions(output: Terminal, solutions: readonly Solution[]): Promise<void> {
  const { writeBytes } = await import("@spal/io");
  for (let first = 0; first < solutions[0].z.length; first += ROWS_PER_WRITE) {
    const piece = solutions.map(({ z }) => z.subarray(first, first + ROWS_PER_WRITE));
    output.write(new TextDecoder().decode(await writeBytes("z.txt", piece)));
  }
}

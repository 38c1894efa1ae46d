import { promises as fs } from "node:fs";
import { checkWritable, writeFile } from "@spal/io/node";
import { checkDestination, uninterrupted, writeTogether } from "../files/writing";
import { UsageError } from "../status";
import type { Solution, System } from "./system";

const isVtu = (path: string): boolean => /\.vtu$/i.test(path);

/** Refuses now what would otherwise be refused after the solve. */
export async function checkOutput(path: string, generated: boolean): Promise<void> {
  if (!isVtu(path)) return checkWritable(path);
  if (!generated) throw new UsageError("A .vtu file needs a mesh, so it goes with --problem.");
  return checkDestination(path);
}

export async function writeOutput(path: string, { problem }: System, solutions: readonly Solution[]): Promise<void> {
  if (problem !== undefined && isVtu(path)) {
    const bytes = (await import("@spal/problems")).toVtu(problem.fields(solutions[0]));
    return uninterrupted(() => writeTogether({ [path]: (staged) => fs.writeFile(staged, bytes, { flush: true }) }));
  }
  return writeSolutions(path, solutions);
}

export function writeSolutions(path: string, solutions: readonly Pick<Solution, "z">[]): Promise<void> {
  const z = solutions.length === 1 ? solutions[0].z : solutions.map((solution) => solution.z);
  return uninterrupted(() => writeFile(path, { z }));
}

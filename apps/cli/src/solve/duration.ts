import { statSync } from "node:fs";
import type { SolveFlags } from "./flags";

/** The default method is done with this much input within a second or two, at worst. */
const BRIEF_INPUT_BYTES = 2 ** 20;

/** A pipe has no known size. A path with a variable at its end counts as its file. */
function sizeOf(path: string): number {
  if (/^-(:|$)/.test(path)) return Infinity;
  for (const candidate of [path, path.replace(/:[^:/\\]+$/, "")]) {
    try {
      const status = statSync(candidate);
      return status.isFIFO() ? Infinity : status.size;
    } catch {
      // The reader will say what is wrong with it.
    }
  }
  return 0;
}

/** Whether a solve may last long enough to be interrupted. Preparing for that would slow a small one by half. */
export function mayRunLong({ method, memoryLimit, problem, file, G, B, rhs, f }: SolveFlags): boolean {
  if (method !== "auto" || memoryLimit !== undefined || problem !== undefined) return true;
  const bytes = [file, G, B, rhs, f].reduce((sum, path) => sum + (path === undefined ? 0 : sizeOf(path)), 0);
  return bytes > BRIEF_INPUT_BYTES;
}

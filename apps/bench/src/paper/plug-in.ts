import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { InputError } from "@spal/kernels";
import type { InnerSolver } from "@spal/solvers";
import { digest } from "../files";
import { messageOf } from "../processes/child";

export interface PlugIn {
  readonly solver: InnerSolver;
  /** Changes with the module's text, so that an edited plug-in is measured again. */
  readonly digest: string;
}

/** Loads a module whose default export is an InnerSolver, or a function that returns one. */
export async function loadPlugIn(path: string): Promise<PlugIn> {
  try {
    const text = readFileSync(path);
    const { default: exported } = await import(pathToFileURL(path).href);
    const solver = typeof exported === "function" ? await exported() : exported;
    if (typeof solver?.name !== "string" || typeof solver.bind !== "function") {
      throw new Error("its default export must be an inner solver { name, bind }, or a function that returns one");
    }
    return { solver, digest: digest([text]) };
  } catch (error) {
    throw new InputError("inner", `Cannot use ${path}: ${messageOf(error)}`);
  }
}

import { readFileSync } from "node:fs";
import { register } from "node:module";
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

/** A module may lie anywhere, and must run on the build that is measured: no other copy can read its vectors. */
const RESOLVE_FROM_HERE = `export const resolve = (specifier, context, next) =>
  next(specifier, specifier.startsWith("@spal/") ? { ...context, parentURL: ${JSON.stringify(import.meta.url)} } : context);`;

/** Rows go by the name of the solver, so no two may have the same. */
export async function loadPlugIns(paths: readonly string[]): Promise<PlugIn[]> {
  if (paths.length > 0) register(`data:text/javascript,${encodeURIComponent(RESOLVE_FROM_HERE)}`);
  const plugIns = await Promise.all(paths.map(loadPlugIn));
  const names = plugIns.map(({ solver }) => solver.name);
  const second = names.findIndex((name, k) => names.indexOf(name) < k);
  if (second < 0) return plugIns;
  const both = `${paths[names.indexOf(names[second])]} and ${paths[second]}`;
  throw new InputError("inner", `${both} both have the name "${names[second]}". Give each solver its own.`);
}

/** Loads a module whose default export is an InnerSolver, or a function that returns one. */
export async function loadPlugIn(path: string): Promise<PlugIn> {
  try {
    const text = readFileSync(path);
    const { default: exported } = await import(pathToFileURL(path).href);
    const solver = typeof exported === "function" ? await exported() : exported;
    // A function has a name and a bind of its own.
    if (typeof solver !== "object" || typeof solver?.name !== "string" || typeof solver.bind !== "function") {
      throw new Error("its default export must be an inner solver { name, bind }, or a function that returns one");
    }
    return { solver, digest: digest([text]) };
  } catch (error) {
    throw new InputError("inner", `Cannot use ${path}: ${messageOf(error)}`);
  }
}

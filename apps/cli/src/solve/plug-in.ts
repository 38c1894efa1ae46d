import { stat } from "node:fs/promises";
import { register } from "node:module";
import { pathToFileURL } from "node:url";
import type { BoundInnerSolver, InnerSolver } from "@spal/solvers";
import { UsageError } from "../status";

const EXPECTED = "an inner solver { name, bind }, or a function that returns one";

/**
 * Resolves a plug-in's imports of @spal packages as the command's own. A second copy of the kernels would have a second
 * heap, in which the addresses of the command's vectors mean nothing.
 */
const SHARE_PACKAGES = `export async function resolve(specifier, context, next) {
  const asGiven = { ...context };
  if (!specifier.startsWith("@spal/")) return next(specifier, context);
  // In an installation from git, @spal/solvers is spal/solvers.
  for (const name of [specifier, specifier.slice(1)]) {
    try {
      return await next(name, { ...context, parentURL: ${JSON.stringify(import.meta.url)} });
    } catch {}
  }
  return next(specifier, asGiven);
}`;

const isInnerSolver = (value: Partial<InnerSolver> | undefined): value is InnerSolver =>
  typeof value?.name === "string" && typeof value.bind === "function";

/** Names the file in what its code throws, which would otherwise be reported as a fault of the command. */
function blame(path: string, what: string, error: unknown): never {
  const place =
    error instanceof Error ? error.stack?.split("\n").find((line) => line.includes(path.replace(/^.*[\\/]/, ""))) : "";
  const at = place?.trim().startsWith("at ") ? ` (${place.trim()})` : "";
  throw new UsageError(`--inner ${path} ${what}: ${error}${at}`);
}

function guarded(path: string, inner: InnerSolver): InnerSolver {
  function attempt<Result>(method: string, call: () => Result): Result {
    try {
      return call();
    } catch (error) {
      return blame(path, `failed in ${method}`, error);
    }
  }
  return {
    name: inner.name,
    relativeOmega: inner.relativeOmega,
    bind(splitting): BoundInnerSolver {
      const psi = attempt("bind", () => inner.bind(splitting));
      if (typeof psi?.solve !== "function") throw new UsageError(`--inner ${path}: bind must return { solve }.`);
      return {
        followsOmega: psi.followsOmega,
        solve: (task) => attempt("solve", () => psi.solve(task)),
        reset: () => attempt("reset", () => psi.reset?.()),
        dispose: () => attempt("dispose", () => psi.dispose?.()),
      };
    },
  };
}

/** Runs the module at `path`, and takes the inner solver that is, or is made by, its default export. */
export async function loadInnerSolver(path: string): Promise<InnerSolver> {
  if (!(await stat(path).catch(() => undefined))?.isFile())
    throw new UsageError(`--inner ${path}: There is no such file.`);
  register(`data:text/javascript,${encodeURIComponent(SHARE_PACKAGES)}`);
  const module = await import(pathToFileURL(path).href).catch((error) => blame(path, "could not be loaded", error));
  if (module.default === undefined)
    throw new UsageError(`--inner ${path} has no default export. It must be ${EXPECTED}.`);
  let inner = module.default;
  try {
    if (typeof inner === "function") inner = await inner();
  } catch (error) {
    blame(path, "failed in its default export", error);
  }
  // A function has a name and a bind of its own.
  if (typeof inner === "function" || !isInnerSolver(inner)) {
    throw new UsageError(`--inner ${path}: The default export must be ${EXPECTED}.`);
  }
  return guarded(path, inner);
}

// The options of a request. Those that are code in the library are given by name, as for the command.
import { check } from "@spal/kernels";
import * as library from "@spal/solvers";
import { chooseBackend } from "../backend";
import { INNER_SOLVERS, METHOD_FLAGS } from "../solve/methods";
import { toArgument } from "./arguments";
import type { Message } from "./messages";

/** Returns whether the solve is to go on. */
export type Report = (progress: library.Progress) => boolean;

function withBackend(options: Message, taken: readonly string[]): Message {
  if (!taken.includes("backend")) return options;
  const name = check.choice("backend", options.backend ?? "auto", ["auto", "wasm", "blas"] as const);
  return { ...options, backend: chooseBackend(name) };
}

/** The inner solver's own options lie among the method's. */
function withInnerSolver(options: Message): Message {
  const { flags, create } = INNER_SOLVERS[check.choice("inner", options.inner, Object.keys(INNER_SOLVERS))];
  const part = (inner: boolean): Message =>
    Object.fromEntries(Object.entries(options).filter(([name]) => flags.some((flag) => flag === name) === inner));
  return { ...part(false), inner: create(library, withBackend(part(true), flags)) };
}

export function toOptions(given: unknown, report: Report): library.SolveOptions {
  const { onIteration = false, ...options } = toArgument("options", given ?? {});
  if (typeof onIteration !== "boolean") check.refuse("onIteration", "true or false", onIteration);
  if (onIteration) options.onIteration = report;
  const method = check.choice("method", options.method ?? "auto", Object.keys(METHOD_FLAGS) as library.Method[]);
  if (method === "inexact" && options.inner !== undefined) return withInnerSolver(options);
  return withBackend(options, METHOD_FLAGS[method]);
}

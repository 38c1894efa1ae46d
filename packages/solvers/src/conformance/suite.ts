import type { InnerSolver } from "@spal/core";
import { check } from "@spal/kernels";
import { allChecks } from "./checks";

export interface ConformanceOptions {
  /** The tightest δ that the solver has to meet. Default 1e-6. */
  delta?: number;
}

/** One rule of the interface. It fits any test runner: `test(name, run)`. */
export interface ConformanceCheck {
  readonly name: string;
  /** Throws a ConformanceError if the solver breaks the rule. An error of the solver's own passes through. */
  readonly run: () => void;
}

export interface Conformance {
  readonly passed: boolean;
  readonly failures: readonly { readonly name: string; readonly message: string }[];
}

/** An inner solver, or a function without arguments that returns one. */
export type InnerSolverSource = InnerSolver | (() => InnerSolver);

function readInnerSolver(source: InnerSolverSource): InnerSolver {
  const inner = typeof source === "function" ? source() : source;
  if ("then" in Object(inner)) check.refuse("inner", "an inner solver, so await the function that makes it", inner);
  // A function has a name and a bind of its own.
  if (typeof inner !== "object" || typeof inner?.bind !== "function") {
    check.refuse("inner", "an inner solver { name, bind }, or a function that returns one", inner);
  }
  return inner;
}

/** The checks that any Ψ must pass. Nothing runs until `run` is called. */
export function conformanceChecks(inner: InnerSolverSource, options: ConformanceOptions = {}): ConformanceCheck[] {
  check.keys("options", options, ["delta"]);
  const delta = check.number("delta", options.delta ?? 1e-6, "above 0 and below 1", (value) => value > 0 && value < 1);
  return allChecks().map(([name, run]) => ({ name, run: () => run(readInnerSolver(inner), delta) }));
}

/** Runs all the checks, and lists those that fail. */
export function checkInnerSolver(inner: InnerSolverSource, options: ConformanceOptions = {}): Conformance {
  const failures = conformanceChecks(inner, options).flatMap(({ name, run }) => {
    try {
      run();
      return [];
    } catch (error) {
      return [{ name, message: error instanceof Error ? error.message : String(error) }];
    }
  });
  return { passed: failures.length === 0, failures };
}

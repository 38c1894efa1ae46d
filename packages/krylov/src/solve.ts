import { LoadedSystem, type Report, readSettings, runMethod, SaddleSystem } from "@spal/core";
import { check, type Matrix } from "@spal/kernels";
import { createCorrector, type GmresOptions, type KrylovMethod, type KrylovOptions } from "./methods";
import { iterateWithRestarts } from "./restart";

/** Ax = b for a square A. */
export interface LinearSystem {
  A: Matrix;
  b: ArrayLike<number>;
  initialGuess?: ArrayLike<number>;
}

export interface KrylovResult extends Report {
  readonly x: Float64Array;
}

function solveWith(
  method: KrylovMethod,
  input: LinearSystem,
  options: GmresOptions,
  ownOptions: string[],
): KrylovResult {
  const startedAt = performance.now();
  const settings = readSettings(options, ownOptions);
  const system = SaddleSystem.fromMatrix(input?.A, 0, "A");
  const { b, initialGuess } = input;
  check.finiteArray("b", b, system.size);
  if (initialGuess !== undefined) check.finiteArray("initialGuess", initialGuess, system.size);
  const loaded = new LoadedSystem(system, settings.threads);
  try {
    const corrector = createCorrector(method, loaded.space, loaded.K, options);
    const readyAt = performance.now();
    const run = { resident: loaded, b, initialGuess, settings, startedAt };
    const { z, ...outcome } = runMethod(run, (iteration) => iterateWithRestarts(iteration, corrector));
    const seconds = { setup: (readyAt - startedAt) / 1000, solve: (performance.now() - readyAt) / 1000 };
    return { x: z, ...outcome, method, seconds };
  } finally {
    loaded.dispose();
  }
}

/** Restarted GMRES, for any nonsingular A and a fixed preconditioner. */
export function gmres(system: LinearSystem, options: GmresOptions = {}): KrylovResult {
  return solveWith("gmres", system, options, ["preconditioner", "restart"]);
}

/** Restarted flexible GMRES, for a preconditioner that may differ from one call to the next. */
export function fgmres(system: LinearSystem, options: GmresOptions = {}): KrylovResult {
  return solveWith("fgmres", system, options, ["preconditioner", "restart"]);
}

/** BiCGSTAB: constant storage and two products for each step, with a residual that may rise and fall. */
export function bicgstab(system: LinearSystem, options: KrylovOptions = {}): KrylovResult {
  return solveWith("bicgstab", system, options, ["preconditioner"]);
}

/** Conjugate gradients, for a symmetric positive definite A and preconditioner. */
export function cg(system: LinearSystem, options: KrylovOptions = {}): KrylovResult {
  return solveWith("cg", system, options, ["preconditioner"]);
}

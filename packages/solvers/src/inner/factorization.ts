// Ψ = M⁻¹ by a sparse factorization. A factor in single precision, or one with perturbed pivots, is made exact by
// a few steps of FGMRES on M; otherwise the first step is the whole solve.
import type { BoundInnerSolver, InnerReport, InnerSolver, InnerTask, Splitting } from "@spal/core";
import { CsrMatrix, check, op } from "@spal/kernels";
import { copyToHeap, withArena } from "@spal/kernels/wasm";
import { type Corrector, createCorrector } from "@spal/krylov";
import { balance } from "../direct/balance";
import { checkFactorizationOptions, Factorizer } from "../direct/factorizer";
import type { FactorizationOptions } from "../options";

const MOST_STEPS = 20;
/** A solve that leaves more than this fraction of r has failed. */
const USELESS = 0.9;
const SINGULAR = "M = K + diag(0, ωQ) is singular for this omega; try another, or the default method.";

function factorSplitting(factorizer: Factorizer, splitting: Splitting, precision: "single" | "double"): Corrector {
  const { resident, space, n, m, omega, Q, M } = splitting;
  const inverse = withArena((arena) => {
    // A diagonal N is added during the factorization. A sparse one changes the pattern, so M is formed.
    const formed = Q instanceof CsrMatrix ? splitting.matrix() : undefined;
    const A = formed ? copyToHeap(formed, arena) : resident.heapMatrix;
    const { diagonal: _, ...scaling } = balance(A);
    const shift = new Float64Array(n + m);
    if (!(Q instanceof CsrMatrix)) {
      for (let i = n; i < n + m; i++) shift[i] = scaling.rowScale[i] * omega * Q[i - n] * scaling.columnScale[i];
    }
    return factorizer.factor(A, m, { ...scaling, shift, precision });
  });
  return createCorrector("fgmres", space, M, { restart: MOST_STEPS, preconditioner: { bind: () => inverse } });
}

/** `factorizer` is disposed of with the result. */
export function bindFactorization(
  factorizer: Factorizer,
  first: Splitting,
  options: FactorizationOptions,
): BoundInnerSolver {
  const precision = options.precision === "single" ? "single" : "double";
  let splitting = first;
  let corrector: Corrector;

  function update(next: Splitting): void {
    splitting = next;
    corrector = factorSplitting(factorizer, next, precision);
  }

  function solve(task: InnerTask): InnerReport {
    const { r, d, rNorm, delta } = task;
    let left = 1;
    const step = (norm = rNorm): boolean => {
      left = norm / rNorm;
      return task.step() && left > delta;
    };
    const { steps } = corrector({ ...task, step });
    // The recurrence cannot be trusted for a singular M, so the residual is recomputed.
    const { space, M } = splitting;
    const s = space.vector();
    space.run(op.product(s, M, d), op.add(s, r, -1, s));
    const accuracy = task.accuracy(s);
    space.release(s);
    const cutShort = left > delta && steps >= task.stepsLeft;
    return { steps, accuracy, breakdown: accuracy < USELESS || cutShort ? undefined : SINGULAR };
  }

  try {
    update(first);
  } catch (error) {
    factorizer.dispose();
    throw error;
  }
  return { solve, update, dispose: () => factorizer.dispose() };
}

/** The Ψ of exact SPAL. The precision is double unless "single" is asked for. */
export function factorization(options: FactorizationOptions = {}): InnerSolver {
  check.keys("options", options, ["ordering", "precision", "memoryLimit"]);
  checkFactorizationOptions(options);
  return {
    name: "factorization",
    // Small for a fast contraction, and large enough for a stable factor.
    relativeOmega: 1e-4,
    bind: (splitting) => bindFactorization(new Factorizer(options, splitting.space.threads), splitting, options),
  };
}

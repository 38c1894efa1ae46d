// Ψ = M⁻¹ by a sparse factorization. A factor in single precision, or one with perturbed pivots, is made exact by
// a few steps of FGMRES on M; otherwise the first step is the whole solve.
import type { BoundInnerSolver, InnerReport, InnerSolver, InnerTask, Splitting } from "@spal/core";
import { balance } from "@spal/factor";
import { CsrMatrix, check, op } from "@spal/kernels";
import { type Corrector, createCorrector } from "@spal/krylov";
import { checkFactorizationOptions, FACTORIZATION_OPTIONS, Factorizer } from "../factors/factorizer";
import type { FactorizationOptions } from "../options";
import type { Choices } from "../result";

const MOST_STEPS = 20;
/** A solve that leaves more than this fraction of r has failed. */
const USELESS = 0.9;
const SINGULAR = "M = K + diag(0, ωQ) is singular for this omega; try another, or the default method.";

function factorSplitting(factorizer: Factorizer, splitting: Splitting, precision: "single" | "double"): Corrector {
  const { loaded, space, n, m, omega, Q, M } = splitting;
  // A diagonal N is added during the factorization. A sparse one changes the pattern, so M is formed.
  const A = Q instanceof CsrMatrix ? (splitting.matrix() as CsrMatrix) : loaded.heapMatrix;
  const { diagonal: _, ...scaling } = balance(A);
  const shift = new Float64Array(n + m);
  if (!(Q instanceof CsrMatrix)) {
    for (let i = n; i < n + m; i++) shift[i] = scaling.rowScale[i] * omega * Q[i - n] * scaling.columnScale[i];
  }
  const inverse = factorizer.factor(A, m, { ...scaling, shift, precision });
  return createCorrector("fgmres", space, M, { restart: MOST_STEPS, preconditioner: { bind: () => inverse } });
}

/** `factorizer` is disposed of with the result. */
function bindFactorization(factorizer: Factorizer, first: Splitting, options: FactorizationOptions): BoundInnerSolver {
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

/** `factorization`, which also tells what it has chosen. It serves one solver. */
export function describedFactorization(options: FactorizationOptions): InnerSolver & { takeChoices(): Choices } {
  checkFactorizationOptions(options);
  let latest: Factorizer | undefined;
  return {
    name: "factorization",
    // Small for a fast contraction, and large enough for a stable factor.
    relativeOmega: 1e-4,
    bind(splitting) {
      latest = new Factorizer(options, splitting.loaded);
      return bindFactorization(latest, splitting, options);
    },
    takeChoices: () => latest?.takeChoices() ?? {},
  };
}

/** The Ψ of exact SPAL. The precision is double unless "single" is asked for. */
export function factorization(options: FactorizationOptions = {}): InnerSolver {
  check.keys("options", options, FACTORIZATION_OPTIONS);
  const { name, relativeOmega, bind } = describedFactorization(options);
  return { name, relativeOmega, bind };
}

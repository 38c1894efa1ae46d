// Exact SPAL with the caller's ω and Q, and the augmented Uzawa method (Awanou and Lai, 2005):
//   (G + BQ⁻¹Bᵀ/γ) x = f − BQ⁻¹g/γ − By,   y ← y + Q⁻¹(Bᵀx + g)/ρ.
// A step of SPAL with ω = γ gives that x and moves y by Q⁻¹(Bᵀx + g)/γ, so Uzawa is SPAL with the move of y
// stretched by γ/ρ. The matrix BQ⁻¹Bᵀ, which one dense column of B would fill, is never formed.
import type { BoundInnerSolver, InnerSolver, Splitting } from "@spal/core";
import { check } from "@spal/kernels";
import { checkFactorizationOptions, Factorizer } from "../direct/factorizer";
import { bindFactorization } from "../inner/factorization";
import type { SpalOptions, UzawaOptions } from "../options";
import { schurScale } from "../outer/default-omega";
import type { Engine } from "./engine";
import { inexactEngine } from "./inexact";

/** The inner accuracy that counts as exact: far below any contraction that the outer step can show. */
const EXACT = 1e-7;
/** The default ω, relative to the Schur complement: small for fast contraction, and large for a stable factor. */
const RELATIVE_OMEGA = 1e-7;

function stretchMultipliers(psi: BoundInnerSolver, { n }: Splitting, stretch: number): BoundInnerSolver {
  return {
    ...psi,
    solve(task) {
      const report = psi.solve(task);
      const d = task.d.view();
      for (let i = n; i < d.length; i++) d[i] *= stretch;
      return report;
    },
  };
}

export function exactEngine(options: SpalOptions, stretch = 1): Engine {
  checkFactorizationOptions(options);
  const { omega, Q } = options;
  let factorizer: Factorizer | undefined;
  const inner: InnerSolver = {
    name: "factorization",
    bind(splitting) {
      factorizer = new Factorizer(options, splitting.space.threads);
      const psi = bindFactorization(factorizer, splitting, options);
      return stretch === 1 ? psi : stretchMultipliers(psi, splitting, stretch);
    },
  };
  const engine = inexactEngine({ omega, Q, inner, delta: EXACT }, (resident) => {
    // Asking for the rows first lets the products share them with the factorization.
    void resident.heapMatrix;
    return RELATIVE_OMEGA * schurScale(resident, Q);
  });
  return {
    ...engine,
    takeDetails() {
      const details = engine.takeDetails();
      return { ...details, choices: { ...details.choices, ...factorizer?.takeChoices() } };
    },
  };
}

export function uzawaEngine({ gamma, rho, ...options }: UzawaOptions): Engine {
  if (gamma !== undefined) check.positive("gamma", gamma);
  if (rho !== undefined) check.positive("rho", rho);
  const stretch = gamma !== undefined && rho !== undefined ? gamma / rho : 1;
  return exactEngine({ ...options, omega: gamma ?? rho }, stretch);
}

// Gradient steps for Md = r (Barzilai and Borwein, 1988). With the residual s = r − Md and q = Ms, a step is
//   d ← d + αs,  s ← s − αq.
// BB2 takes α = sᵀq / qᵀq and BB1 α = sᵀs / sᵀq, both from the step before; the minimal gradient method takes
// BB2's quotient from the step itself. A delayed α is known before the product, so the whole step is one pass
// over the matrix and three vectors, with one barrier. Storage: two vectors.
import type { BoundInnerSolver, InnerReport, InnerSolver, InnerTask, Splitting } from "@spal/core";
import { check, op } from "@spal/kernels";

export const STEP_RULES = ["bb2", "bb1", "minimal-gradient"] as const;
export type StepRule = (typeof STEP_RULES)[number];

export interface BarzilaiBorweinOptions {
  /** Default "bb2", which converges on unsymmetric systems where "bb1" can diverge. */
  stepRule?: StepRule;
}

const NO_STEP = "The product of M with the residual is zero or not finite; check the operators, or try another omega.";

function stepLength(rule: StepRule, ss: number, sq: number, qq: number): number {
  // Where sᵀq vanishes, one quotient is 0 and the other ∞, and neither ever leaves. Their geometric mean is finite.
  if (Math.abs(sq) <= Number.EPSILON * Math.sqrt(ss) * Math.sqrt(qq)) return Math.sqrt(ss / qq);
  return rule === "bb1" ? ss / sq : sq / qq;
}

function bind(splitting: Splitting, rule: StepRule): BoundInnerSolver {
  const { space, M } = splitting;
  const buffers = [space.vector(), space.vector()];
  /** The delayed step length, which carries over from one outer step to the next. */
  let alpha = Number.NaN;

  function solve(task: InnerTask): InnerReport {
    const { r, d } = task;
    let s = r;
    let ss = task.rNorm ** 2;
    for (let steps = 1; ; steps++) {
      const q = buffers[steps % 2];
      let product = op.product(q, M, s);
      if (rule === "minimal-gradient" || !Number.isFinite(alpha)) {
        const [sq, qq] = space.run(product, op.dot(s, q), op.dot(q, q));
        alpha = stepLength(rule, ss, sq, qq);
        if (!Number.isFinite(alpha)) return { steps, breakdown: NO_STEP };
        product = [];
      }
      // q = Ms, d += αs, and s − αq takes the place of q
      const [sq, qq, inner, outer] = space.run(
        product,
        op.gradientStep(alpha, s, q, d),
        splitting.residualSquares(q, d),
      );
      alpha = stepLength(rule, ss, sq, qq);
      s = q;
      ss = inner;
      const accuracy = task.accuracy(s, Math.sqrt(ss));
      if (!task.step(Math.sqrt(outer)) || !(accuracy > task.delta)) return { steps, accuracy, residual: s };
    }
  }

  return {
    solve,
    followsOmega: true,
    reset(): void {
      alpha = Number.NaN;
    },
    dispose: () => space.release(...buffers),
  };
}

/** The Ψ of SPALBB. */
export function barzilaiBorwein(options: BarzilaiBorweinOptions = {}): InnerSolver {
  check.keys("options", options, ["stepRule"]);
  const rule = check.choice("stepRule", options.stepRule ?? "bb2", STEP_RULES);
  return { name: rule, bind: (splitting) => bind(splitting, rule) };
}

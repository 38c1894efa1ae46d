// BiCGSTAB of van der Vorst (1992), preconditioned on the right. A step has two products with A.
// Storage: five vectors, and two more with a preconditioner.
import { op } from "@spal/kernels";
import type { Corrector, KrylovSetting } from "./corrector";

/** Two vectors whose cosine is below this are orthogonal to working precision. */
const ORTHOGONAL = Number.EPSILON;
/** The least cosine that ω may stand for when t and s are orthogonal (Sleijpen and van der Vorst, 1995). */
const FALLBACK_COSINE = 0.7;
const BREAKDOWN = "BiCGSTAB broke down again after each restart; try GMRES.";

export function bicgstabCorrector({ space, A, preconditioner: P }: KrylovSetting): Corrector {
  const [r, shadow, p, v, t] = Array.from({ length: 5 }, () => space.vector());
  const Pp = P ? space.vector() : p;
  const Ps = P ? space.vector() : r;
  // s overwrites r, and the next r overwrites s.
  const s = r;
  const formV = [P ? op.product(Pp, P, p) : [], op.product(v, A, Pp), op.dot(shadow, v)];
  const formT = [P ? op.product(Ps, P, s) : [], op.product(t, A, Ps), op.dot(t, s), op.dot(t, t)];

  return (task) => {
    const { d } = task;
    space.run(op.copy(r, task.r), op.copy(shadow, r), op.copy(p, r));
    let rho = task.rNorm ** 2;
    let [sigma, vv] = space.run(formV, op.dot(v, v));
    if (task.outerStep > 1 || !(Math.abs(sigma) > Math.sqrt(ORTHOGONAL * vv) * task.rNorm)) {
      // rᵀAr = 0, as for a saddle-point system with f = 0: the usual shadow vector r would fail at once.
      // On a restart, it has failed already.
      shadow.randomize(task.outerStep);
      [rho, sigma] = space.run(op.dot(shadow, r), op.dot(shadow, v));
    }

    for (let steps = 1; ; steps++) {
      const alpha = rho / sigma;
      if (!Number.isFinite(alpha) || alpha === 0) return { steps, breakdown: BREAKDOWN };
      // s = r − αv, t = APs
      const [ss, ts, tt] = space.run(op.add(s, r, -alpha, v), op.dot(s, s), formT);
      const sNorm = Math.sqrt(ss);
      const tNorm = Math.sqrt(tt);
      let omega = ts / tt;
      if (Math.abs(ts) <= ORTHOGONAL * sNorm * tNorm) omega = tt > 0 ? (FALLBACK_COSINE * sNorm) / tNorm : 0;
      if (!Number.isFinite(omega)) return { steps, breakdown: BREAKDOWN };

      // d += αPp + ωPs, r = s − ωt
      const [rr, nextRho] = space.run(
        op.addTwo(d, d, alpha, Pp, omega, Ps),
        op.add(r, s, -omega, t),
        op.dot(r, r),
        op.dot(shadow, r),
      );
      if (!task.step(Math.sqrt(rr))) return { steps };
      const beta = (nextRho / rho) * (alpha / omega);
      if (!Number.isFinite(beta) || beta === 0) return { steps, breakdown: BREAKDOWN };
      rho = nextRho;
      // p = r + β(p − ωv), v = APp
      [sigma] = space.run(op.addTwo(p, r, beta, p, -beta * omega, v), formV);
    }
  };
}

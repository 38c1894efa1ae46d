// The conjugate gradient method of Hestenes and Stiefel (1952), for a symmetric positive definite A and P.
// Storage: three vectors, and one more with a preconditioner.
import { op } from "@spal/kernels";
import type { Corrector, KrylovSetting } from "./corrector";

const BREAKDOWN = "CG needs a symmetric positive definite matrix and preconditioner; try GMRES.";

export function cgCorrector({ space, A, preconditioner: P }: KrylovSetting): Corrector {
  const [r, p, q] = Array.from({ length: 3 }, () => space.vector());
  const z = P ? space.vector() : r;
  // z = Pr. Yields rᵀr, and then rᵀz if that is another number.
  const formZ = [op.dot(r, r), P ? [op.product(z, P, r), op.dot(r, z)] : []];

  return (task) => {
    const { d } = task;
    let rho = space.run(op.copy(r, task.r), formZ, op.clear(p))[P ? 1 : 0];
    let beta = 0;
    for (let steps = 1; ; steps++) {
      // p = z + βp, q = Ap
      const [curvature] = space.run(op.add(p, z, beta, p), op.product(q, A, p), op.dot(p, q));
      const alpha = rho / curvature;
      if (!(rho > 0 && alpha > 0 && alpha < Infinity)) return { steps, breakdown: BREAKDOWN };
      // d += αp, r −= αq
      const [rr, nextRho = rr] = space.run(op.add(d, d, alpha, p), op.add(r, r, -alpha, q), formZ);
      if (!task.step(Math.sqrt(rr))) return { steps };
      beta = nextRho / rho;
      rho = nextRho;
    }
  };
}

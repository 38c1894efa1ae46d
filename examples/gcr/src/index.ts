// Truncated generalised conjugate residuals for Md = r (Eisenstat, Elman and Schultz, 1983). With s = r − Md, a step is
//   p = s − Σ βⱼpⱼ,  q = Mp,  d ← d + αp,  s ← s − αq,
// where the βⱼ make q orthogonal to the last few qⱼ, and α = sᵀq / qᵀq makes ‖s‖ least. It converges whenever the
// symmetric part of M is positive definite. Storage: s, and two vectors for each direction.
import {
  type BoundInnerSolver,
  type InnerReport,
  type InnerSolver,
  type InnerTask,
  InputError,
  op,
  type Splitting,
} from "@spal/solvers";

export interface GcrOptions {
  /** How many earlier directions each new one is made orthogonal to. Default 4. */
  depth?: number;
}

const NO_PROGRESS = "GCR found no direction of descent. It needs a positive definite G; try another inner solver.";

function bind(splitting: Splitting, depth: number): BoundInnerSolver {
  const { space, M } = splitting;
  const s = space.vector();
  const directions = Array.from({ length: depth + 1 }, () => ({ p: space.vector(), q: space.vector(), qq: 0 }));

  function solve(task: InnerTask): InnerReport {
    const { r, d } = task;
    space.run(op.copy(s, r));
    for (let steps = 1; ; steps++) {
      const current = directions[(steps - 1) % directions.length];
      const earlier = directions.slice(0, steps).filter((direction) => direction !== current);
      const { p, q } = current;
      const projections = space.run(op.copy(p, s), op.product(q, M, s), ...earlier.map((old) => op.dot(old.q, q)));
      // p −= βⱼpⱼ and q −= βⱼqⱼ, with βⱼ = qⱼᵀMs / qⱼᵀqⱼ
      const orthogonalise = earlier.map((old, j) => {
        const beta = projections[j] / old.qq;
        return [op.add(p, p, -beta, old.p), op.add(q, q, -beta, old.q)];
      });
      const [sq, qq] = space.run(orthogonalise, op.dot(s, q), op.dot(q, q));
      current.qq = qq;
      const alpha = sq / qq;
      if (alpha === 0 || !Number.isFinite(alpha)) return { steps, breakdown: NO_PROGRESS };
      const [inner, outer] = space.run(
        op.add(d, d, alpha, p),
        op.add(s, s, -alpha, q),
        splitting.residualSquares(s, d),
      );
      const accuracy = task.accuracy(s, Math.sqrt(inner));
      if (!task.step(Math.sqrt(outer)) || accuracy <= task.delta) return { steps, accuracy, residual: s };
    }
  }

  // Nothing here is built from ω, and no direction outlives its call.
  return { solve, followsOmega: true };
}

/** As the default export, it is also what `spal solve --inner FILE` looks for. */
export default function gcr({ depth = 4 }: GcrOptions = {}): InnerSolver {
  if (!Number.isInteger(depth) || depth < 0) {
    throw new InputError("depth", `depth must be a whole number of at least 0, but is ${depth}.`);
  }
  return { name: `gcr(${depth})`, bind: (splitting) => bind(splitting, depth) };
}

// The vector work of a gradient step for Md = r₀, whose residual is r = r₀ − Md. Along p = Pr, or p = r without a
// preconditioner:
//   d ← d + αp,  r ← r − αMp.
import type { Splitting } from "@spal/core";
import { type Operation, type Operator, op, type Vector } from "@spal/kernels";

/** rᵀr, rᵀMr and (Mr)ᵀMr for the residual before a step, in the inner product of P if that is definite. */
export interface Products {
  readonly rr: number;
  readonly rMr: number;
  readonly MrMr: number;
}

export interface Step extends Products {
  /** The new residual. */
  readonly r: Vector;
  readonly rNorm: number;
  /** ‖r₀ − Kd‖. */
  readonly outerNorm: number;
}

export interface GradientSteps {
  /** Finds the direction p for the residual r, which it leaves as it is. Returns ‖p‖. */
  direction(r: Vector, rNorm: number): number;
  /** The products of this step, for a rule that needs them before it is taken. */
  products(): Products;
  step(alpha: number, d: Vector): Step;
  dispose(): void;
}

/**
 * A delayed α is known before the product, so the whole step is one pass over the matrix and three vectors, with one
 * barrier. Storage: two vectors.
 */
export function plainSteps(splitting: Splitting): GradientSteps {
  const { space, M } = splitting;
  const buffers = [space.vector(), space.vector()];
  let [r, Mr] = buffers;
  let rr = 0;
  let product: Operation = [];
  return {
    direction(residual: Vector, norm: number): number {
      r = residual;
      Mr = buffers[r === buffers[0] ? 1 : 0];
      rr = norm ** 2;
      product = op.product(Mr, M, r);
      return norm;
    },
    products(): Products {
      const [rMr, MrMr] = space.run(product, op.dot(r, Mr), op.dot(Mr, Mr));
      product = [];
      return { rr, rMr, MrMr };
    },
    step(alpha: number, d: Vector): Step {
      // d += αr, and r − αMr takes the place of Mr
      const [rMr, MrMr, inner, outer] = space.run(
        product,
        op.gradientStep(alpha, r, Mr, d),
        splitting.residualSquares(Mr, d),
      );
      return { rr, rMr, MrMr, r: Mr, rNorm: Math.sqrt(inner), outerNorm: Math.sqrt(outer) };
    },
    dispose: () => space.release(...buffers),
  };
}

/**
 * A definite P = LLᵀ makes these the plain steps for LᵀML, whose symmetric part is positive definite if that of M is.
 * That takes P twice in a step, and any other P once. Storage: three vectors, and one more for a definite P.
 */
export function preconditionedSteps(splitting: Splitting, P: Operator, definite: boolean): GradientSteps {
  const { space, M } = splitting;
  const [p, Mp, next] = [space.vector(), space.vector(), space.vector()];
  const t = definite ? space.vector() : Mp;
  let r = next;
  let products: Products;
  return {
    direction(residual: Vector): number {
      r = residual;
      // p = Pr, and t = PMp or Mp
      const [pp, rr, rMr, MrMr] = space.run(
        [op.product(p, P, r), op.dot(p, p), op.dot(r, definite ? p : r)],
        [op.product(Mp, M, p), definite ? op.product(t, P, Mp) : [], op.dot(r, t), op.dot(Mp, t)],
      );
      products = { rr, rMr, MrMr };
      return Math.sqrt(pp);
    },
    products: () => products,
    step(alpha: number, d: Vector): Step {
      const update = [op.add(d, d, alpha, p), op.add(next, r, -alpha, Mp)];
      const [inner, outer] = space.run(update, splitting.residualSquares(next, d));
      return { ...products, r: next, rNorm: Math.sqrt(inner), outerNorm: Math.sqrt(outer) };
    },
    dispose: () => space.release(p, Mp, next, t),
  };
}

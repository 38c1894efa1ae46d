// The vector work of a gradient step along p = Ps, or p = s without a preconditioner:
//   q = Mp,  d ← d + αp,  s ← s − αq.
import type { Splitting } from "@spal/core";
import { type Operation, type Operator, op, type Vector } from "@spal/kernels";

/** sᵀs, sᵀq and qᵀq for the residual before a step, in the inner product of P if that is definite. */
export interface Products {
  readonly ss: number;
  readonly sq: number;
  readonly qq: number;
}

export interface Step extends Products {
  /** The new residual r − Md. */
  readonly s: Vector;
  readonly sNorm: number;
  /** ‖r − Kd‖. */
  readonly outerNorm: number;
}

export interface GradientSteps {
  /** Begins a step from the residual s, which it leaves as it is. Returns ‖p‖. */
  aim(s: Vector, sNorm: number): number;
  /** The products of this step, for a rule that needs them before it is taken. */
  lookAhead(): Products;
  take(alpha: number, d: Vector): Step;
  dispose(): void;
}

/**
 * A delayed α is known before the product, so the whole step is one pass over the matrix and three vectors, with one
 * barrier. Storage: two vectors.
 */
export function plainSteps(splitting: Splitting): GradientSteps {
  const { space, M } = splitting;
  const buffers = [space.vector(), space.vector()];
  let [s, q] = buffers;
  let ss = 0;
  let product: Operation = [];
  return {
    aim(residual: Vector, norm: number): number {
      s = residual;
      q = buffers[s === buffers[0] ? 1 : 0];
      ss = norm ** 2;
      product = op.product(q, M, s);
      return norm;
    },
    lookAhead(): Products {
      const [sq, qq] = space.run(product, op.dot(s, q), op.dot(q, q));
      product = [];
      return { ss, sq, qq };
    },
    take(alpha: number, d: Vector): Step {
      // q = Ms, d += αs, and s − αq takes the place of q
      const [sq, qq, inner, outer] = space.run(
        product,
        op.gradientStep(alpha, s, q, d),
        splitting.residualSquares(q, d),
      );
      return { ss, sq, qq, s: q, sNorm: Math.sqrt(inner), outerNorm: Math.sqrt(outer) };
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
  const [p, q, next] = [space.vector(), space.vector(), space.vector()];
  const t = definite ? space.vector() : q;
  let s = next;
  let products: Products;
  return {
    aim(residual: Vector): number {
      s = residual;
      // p = Ps, q = Mp, t = Pq or q
      const [pp, ss, sq, qq] = space.run(
        [op.product(p, P, s), op.dot(p, p), op.dot(s, definite ? p : s)],
        [op.product(q, M, p), definite ? op.product(t, P, q) : [], op.dot(s, t), op.dot(q, t)],
      );
      products = { ss, sq, qq };
      return Math.sqrt(pp);
    },
    lookAhead: () => products,
    take(alpha: number, d: Vector): Step {
      const update = [op.add(d, d, alpha, p), op.add(next, s, -alpha, q)];
      const [inner, outer] = space.run(update, splitting.residualSquares(next, d));
      return { ...products, s: next, sNorm: Math.sqrt(inner), outerNorm: Math.sqrt(outer) };
    },
    dispose: () => space.release(p, q, next, t),
  };
}

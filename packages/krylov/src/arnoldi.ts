import { Basis, type Operation, type Operator, op, type Vector, type VectorSpace } from "@spal/kernels";

/** Gram-Schmidt is repeated when less than this fraction of the vector survives it. */
const CANCELLATION = 1e-3;
/** A stored vector is normalised when its length strays this far from 1, long before any square could overflow. */
const STRAY = 2 ** 40;

export interface ArnoldiOptions {
  /** The matrix W of the inner product uᵀWv. Default: the identity. */
  readonly weight?: Operator;
  /** Repeats Gram-Schmidt for every vector. Eigenvalues need orthogonality to rounding, which GMRES does not. */
  readonly alwaysTwice?: boolean;
}

/**
 * An orthonormal basis v₀, v₁, … by classical Gram-Schmidt, in two passes for each vector. What is stored is
 * uⱼ = length[j]·vⱼ, which saves the pass that would normalise it.
 */
export class Arnoldi {
  readonly stored: Basis;
  readonly length: number[] = [];
  private readonly space: VectorSpace;
  private readonly coefficients: number[] = [];
  private readonly cancellation: number;
  /** W, and room for a product with it. */
  private readonly weight: { W: Operator; Ww: Vector } | undefined;

  constructor(space: VectorSpace, capacity: number, { weight, alwaysTwice }: ArnoldiOptions = {}) {
    this.space = space;
    this.cancellation = alwaysTwice ? Infinity : CANCELLATION;
    this.weight = weight && { W: weight, Ww: space.vector() };
    this.stored = new Basis(space, capacity);
  }

  /** v₀ = r/‖r‖. */
  start(r: Vector, rNorm: number): void {
    this.space.run(op.scale(this.stored.at(0), 1 / rNorm, r));
    this.length[0] = 1;
  }

  /**
   * Runs `product`, which writes the operator times uⱼ into the stored vector j + 1, and orthogonalises that.
   * Returns column j of the Hessenberg matrix: h₀ … hⱼ, and the entry below them.
   */
  extend(j: number, product: Operation): { h: number[]; below: number } {
    const { space, length } = this;
    const w = this.stored.at(j + 1);
    const h = new Array<number>(j + 1).fill(0);
    let remaining = this.removeProjection(j, product, h);
    if (remaining < this.cancellation * h.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0)) {
      remaining = this.removeProjection(j, [], h);
    }
    length[j + 1] = remaining;
    if (remaining > STRAY || (remaining < 1 / STRAY && remaining > 0)) {
      space.run(op.scale(w, 1 / remaining, w));
      length[j + 1] = 1;
    }
    for (let i = 0; i <= j; i++) h[i] /= length[j];
    return { h, below: remaining / length[j] };
  }

  /** w ← w − Σ (vᵢᵀw) vᵢ, with the coefficients added to h. Returns ‖w‖. */
  private removeProjection(j: number, before: Operation, h: number[]): number {
    const { space, stored, length, coefficients, weight } = this;
    const w = stored.at(j + 1);
    const [Ww, weigh] = weight ? [weight.Ww, op.product(weight.Ww, weight.W, w)] : [w, []];
    const projections = space.run(before, weigh, stored.project(Ww, j + 1));
    for (let i = 0; i <= j; i++) {
      h[i] += projections[i] / length[i];
      coefficients[i] = -projections[i] / length[i] ** 2;
    }
    const [square] = space.run(stored.addCombination(w, coefficients, j + 1), weigh, op.dot(w, Ww));
    return weight ? Math.sqrt(Math.max(square, 0)) : space.norm(w, square);
  }
}

import type { Splitting } from "@spal/core";
import { analyse, type Factorization, factor } from "@spal/factor";
import { CsrMatrix, InputError, op, type Vector, VectorSpace } from "@spal/kernels";

/** A norm. It is given the 2-norm where that is known. */
export type Norm = (v: Vector, twoNorm?: number) => number;

/** What a method needs of Q beyond the splitting: proof that it is positive definite, and the norm that it defines. */
export class FactoredWeight {
  private readonly disposables: { dispose(): void }[] = [];
  private readonly factorization: Factorization | undefined;
  /** Room for the multipliers of a vector. */
  private multipliers: Vector | undefined;

  constructor(Q: Splitting["Q"]) {
    if (!(Q instanceof CsrMatrix)) return;
    const analysis = analyse(Q);
    this.disposables.push(analysis);
    try {
      const scale = Q.diagonal().map((entry) => 1 / Math.sqrt(entry));
      this.factorization = factor(Q, analysis, {
        symmetric: true,
        pivotThreshold: 0,
        rowScale: scale,
        columnScale: scale,
      });
      this.disposables.unshift(this.factorization);
      const space = new VectorSpace(Q.rows);
      this.disposables.unshift(space);
      this.multipliers = space.vector();
      const { negativePivots, perturbedPivots } = this.factorization;
      if (negativePivots + perturbedPivots > 0) {
        throw new InputError(
          "Q",
          `Q must be positive definite, but it is ${negativePivots > 0 ? "indefinite" : "singular"}.`,
        );
      }
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  /** ‖v‖ₚ = √(vᵀPv) for P = diag(I, βQ⁻¹). It takes up to two vectors of the space. */
  pNorm({ space, n, Q }: Splitting, beta: number): Norm {
    const { factorization, multipliers } = this;
    const work = space.vector();
    if (factorization === undefined || multipliers === undefined) {
      work
        .view()
        .fill(1)
        .set(
          (Q as Float64Array).map((entry) => beta / entry),
          n,
        );
      const Pv = space.vector();
      return (v) => Math.sqrt(space.run(op.multiply(Pv, work, v), op.dot(v, Pv))[0]);
    }
    return (v) => {
      space.run(op.copy(work, v));
      factorization.apply(multipliers.set(v.view().subarray(n)), multipliers);
      const [entries, solved] = [work.view(), multipliers.view()];
      for (let i = n; i < entries.length; i++) entries[i] = beta * solved[i - n];
      return Math.sqrt(space.dot(v, work));
    };
  }

  dispose(): void {
    for (const disposable of this.disposables.splice(0)) disposable.dispose();
  }
}

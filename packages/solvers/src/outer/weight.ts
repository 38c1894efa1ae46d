import type { Splitting } from "@spal/core";
import { analyse, type Factorization, factor } from "@spal/factor";
import { CsrMatrix, InputError, op } from "@spal/kernels";
import type { Norm } from "./binding";

/** What a method needs of Q beyond the splitting: proof that it is positive definite, and the norm that it defines. */
export class FactoredWeight {
  private readonly disposables: { dispose(): void }[] = [];
  private readonly factorization: Factorization | undefined;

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
    const { factorization } = this;
    const work = space.vector();
    if (factorization === undefined) {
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
    const multipliers = { address: work.address + 8 * n };
    return (v) => {
      space.run(op.copy(work, v));
      factorization.apply(multipliers, multipliers);
      const entries = work.view();
      for (let i = n; i < entries.length; i++) entries[i] *= beta;
      return Math.sqrt(space.dot(v, work));
    };
  }

  dispose(): void {
    for (const disposable of this.disposables.splice(0)) disposable.dispose();
  }
}

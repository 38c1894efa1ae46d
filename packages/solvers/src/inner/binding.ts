import { type BoundInnerSolver, type InnerSolver, LoadedSystem, Splitting, type Weight } from "@spal/core";
import { check } from "@spal/kernels";
import { FactoredWeight, type Norm } from "./weight";

/** A splitting, with the Ψ that is bound to it and the norm that δ refers to. */
export interface Bound {
  readonly splitting: Splitting;
  readonly psi: BoundInnerSolver;
  readonly norm: Norm;
}

/** Keeps an inner solver bound as the matrix and ω change. */
export class Binding {
  private readonly inner: InnerSolver;
  private Q: Weight | undefined;
  /** The β of the P-norm. Without it, the norm is the 2-norm. */
  private readonly beta: number | undefined;
  private weight: FactoredWeight | undefined;
  private psi: BoundInnerSolver | undefined;
  /** Missing after a bind that failed. */
  private bound: Bound | undefined;
  /** Each binding has a vector space of its own, so that all it has allocated goes with it. */
  private borrower: LoadedSystem | undefined;

  constructor(inner: InnerSolver, beta: number | undefined) {
    this.inner = inner;
    this.beta = beta;
  }

  /** Moves to a new matrix. */
  load(loaded: LoadedSystem, omega: number, Q: Weight | undefined): Bound {
    this.Q = Q;
    if (!this.psi?.update) this.dropPsi();
    this.bound = undefined;
    this.borrower?.dispose();
    this.borrower = new LoadedSystem(loaded.system, loaded.space.threads, loaded);
    const splitting = new Splitting(this.borrower, omega, this.Q);
    this.weight ??= new FactoredWeight(splitting.Q);
    this.psi?.update?.(splitting);
    this.psi ??= this.bind(splitting);
    const twoNorm: Norm = (v, known) => known ?? splitting.space.norm(v);
    const norm = this.beta === undefined ? twoNorm : this.weight.pNorm(splitting, this.beta);
    this.bound = { splitting, psi: this.psi, norm };
    return this.bound;
  }

  /** The binding for another ω and the same matrix. It has no trace of earlier ones, unless Ψ follows ω. */
  at(loaded: LoadedSystem, omega: number): Bound {
    const { bound } = this;
    if (bound?.psi.followsOmega) bound.splitting.setOmega(omega);
    if (bound?.splitting.omega === omega) return bound;
    this.dropPsi();
    const rebound = this.load(loaded, omega, this.Q);
    rebound.psi.reset?.();
    return rebound;
  }

  dispose(): void {
    this.weight?.dispose();
    try {
      this.dropPsi();
    } finally {
      this.borrower?.dispose();
    }
  }

  private bind(splitting: Splitting): BoundInnerSolver {
    const psi = this.inner.bind(splitting);
    return typeof psi?.solve === "function" ? psi : check.refuse("inner", "a solver whose bind returns { solve }", psi);
  }

  private dropPsi(): void {
    const { psi } = this;
    this.psi = undefined;
    this.bound = undefined;
    psi?.dispose?.();
  }
}

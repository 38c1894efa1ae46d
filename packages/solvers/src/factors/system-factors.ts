import type { LoadedSystem } from "@spal/core";
import { type Analysis, type Balance, balance, matchDiagonal, type Precision } from "@spal/factor";
import type { CsrMatrix, Operator } from "@spal/kernels";
import type { FactorizationOptions } from "../options";
import type { Choices } from "../result";
import { Factorizer } from "./factorizer";

/** One way to factor M = K + N. Sizes refer to the equilibrated matrix, whose largest entries are near 1. */
export interface FactorRecipe {
  readonly precision: Precision;
  /** Added to the diagonal of the multipliers. The outer iteration removes it, like every other change to K. */
  readonly omega: number;
  /** The primal unknowns whose diagonal gets ω too, which makes M nonsingular when G is singular. */
  readonly regularize?: "zero diagonals" | "all";
  /** Permutes large entries onto the diagonal, for a matrix that lacks the structure of a saddle point. */
  readonly match?: boolean;
}

/** Factors the matrices of one solver, one factor at a time. The analysis lasts from one matrix to the next. */
export class SystemFactors {
  private readonly factorizer: Factorizer;
  private loaded: LoadedSystem;
  private scaling: Balance | undefined;
  private matched = false;

  constructor(loaded: LoadedSystem, options: FactorizationOptions) {
    this.loaded = loaded;
    this.factorizer = new Factorizer(options, loaded.space.threads);
  }

  /** Moves to a new matrix. The factor in hand stays until the next is made. */
  load(loaded: LoadedSystem): void {
    this.loaded = loaded;
    this.scaling = undefined;
  }

  get balance(): Balance {
    this.scaling ??= balance(this.loaded.heapMatrix);
    return this.scaling;
  }

  get analysis(): Analysis {
    return this.factorizer.analysisFor(this.loaded.heapMatrix, this.loaded.system.m);
  }

  /** M⁻¹, until the next call. */
  factor(recipe: FactorRecipe): Operator {
    const { match = false } = recipe;
    // A matching gives another pattern, which needs its own analysis.
    if (match !== this.matched) this.factorizer.dispose();
    this.matched = match;
    return match ? this.factorMatched(recipe) : this.factorShifted(recipe);
  }

  takeChoices(): Choices {
    return this.factorizer.takeChoices();
  }

  dispose(): void {
    this.factorizer.dispose();
  }

  private factorShifted({ omega, precision, regularize }: FactorRecipe): Operator {
    const { heapMatrix: K, system } = this.loaded;
    const { diagonal, ...scaling } = this.balance;
    const shift = new Float64Array(system.size).fill(omega, regularize === "all" ? 0 : system.n);
    for (let i = 0; i < system.n; i++) if (diagonal[i] < omega) shift[i] = omega;
    if (scaling.symmetric) for (let i = 0; i < shift.length; i++) shift[i] *= Math.sign(scaling.rowScale[i]);
    return this.factorizer.factor(K, system.m, { ...scaling, shift, precision });
  }

  /** The rows are permuted and scaled so that the diagonal holds the largest entries. */
  private factorMatched({ omega, precision }: FactorRecipe): Operator {
    const K = this.loaded.system.join() as CsrMatrix;
    const { rowOrder, rowScale, columnScale } = matchDiagonal(K);
    const permuted = K.submatrix(
      rowOrder,
      rowOrder.map((_, j) => j),
    );
    const shift = permuted.diagonal().map((entry) => (entry < 0 ? -omega : omega));
    const factorization = this.factorizer.factor(permuted, 0, { rowScale, columnScale, shift, precision });
    return {
      apply(b, x): void {
        const [from, to] = [b.view(), x.view()];
        for (let j = 0; j < to.length; j++) to[j] = from[rowOrder[j]];
        factorization.apply(x, x);
      },
    };
  }
}

/** The diagonal Q that is the identity for the equilibrated matrix. */
export function equilibratedWeight({ rowScale, columnScale }: Balance, n: number): Float64Array {
  const Q = new Float64Array(rowScale.length - n);
  for (let i = 0; i < Q.length; i++) {
    Q[i] = Math.min(Math.max(1 / Math.abs(rowScale[n + i]) / columnScale[n + i], Number.MIN_VALUE), Number.MAX_VALUE);
  }
  return Q;
}

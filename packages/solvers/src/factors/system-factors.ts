import type { LoadedSystem } from "@spal/core";
import {
  type Analysis,
  type Balance,
  balance,
  balanceWithoutUnits,
  matchDiagonal,
  PivotedLu,
  type Precision,
  type Scaling,
} from "@spal/factor";
import { type CsrMatrix, type Operator, SpalError, type Vector } from "@spal/kernels";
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
  /** Scales by a slower method, whose result does not depend on the units of K. */
  readonly unitFree?: boolean;
  /** Factors K itself, with partial pivoting and in double-double arithmetic. What cancels this far counts as zero. */
  readonly pivoted?: { readonly cancelled: number };
}

/** M⁻¹ and its transpose, with the scaling under which M was factored. */
export interface Inverse extends Operator, Scaling {
  applyTranspose(b: Vector, x: Vector): void;
  /** Whether the pivoted factorization has taken small entries for zeros. */
  readonly truncated?: boolean;
}

/** The work that the pivoted factor may take, which is some ten seconds. */
export const MOST_PIVOTED_FLOPS = 4e9;
const MOST_PIVOTED_BYTES = 2 ** 30;

export class TooCostlyError extends SpalError {}

/** Factors the matrices of one solver, one factor at a time. The analysis lasts from one matrix to the next. */
export class SystemFactors {
  private readonly factorizer: Factorizer;
  private readonly memoryLimit: number;
  private loaded: LoadedSystem;
  private scaling: Balance | undefined;
  private unitFreeScaling: Balance | undefined;
  private matched = false;
  /** The factor in hand, if it is a pivoted one. */
  pivoted: PivotedLu | undefined;

  constructor(loaded: LoadedSystem, options: FactorizationOptions) {
    this.loaded = loaded;
    this.memoryLimit = options.memoryLimit ?? Infinity;
    this.factorizer = new Factorizer(options, loaded);
  }

  /** Moves to a new matrix. The factor in hand stays until the next is made. */
  load(loaded: LoadedSystem): void {
    this.loaded = loaded;
    this.scaling = this.unitFreeScaling = undefined;
  }

  get balance(): Balance {
    this.scaling ??= balance(this.loaded.heapMatrix);
    return this.scaling;
  }

  balanceFor({ unitFree }: FactorRecipe): Balance {
    if (!unitFree) return this.balance;
    this.unitFreeScaling ??= balanceWithoutUnits(this.loaded.system.join() as CsrMatrix, this.balance.symmetric);
    return this.unitFreeScaling;
  }

  get analysis(): Analysis {
    return this.factorizer.analysisFor(this.loaded.heapMatrix, this.loaded.system.m);
  }

  /** M⁻¹, until the next call. */
  factor(recipe: FactorRecipe): Inverse {
    const { match = false } = recipe;
    // A matching gives another pattern, which needs its own analysis.
    if (match !== this.matched) this.factorizer.dispose();
    this.matched = match;
    this.pivoted = undefined;
    if (recipe.pivoted) return this.factorPivoted(recipe, recipe.pivoted.cancelled);
    return match ? this.factorMatched(recipe) : this.factorShifted(recipe);
  }

  takeChoices(): Choices {
    const choices = this.factorizer.takeChoices();
    return this.pivoted
      ? { ...choices, precision: "double", symmetric: false, factorBytes: this.pivoted.bytes }
      : choices;
  }

  dispose(): void {
    this.factorizer.dispose();
  }

  private factorShifted(recipe: FactorRecipe): Inverse {
    const { omega, precision, regularize } = recipe;
    const { heapMatrix: K, system } = this.loaded;
    const { diagonal, ...scaling } = this.balanceFor(recipe);
    const shift = new Float64Array(system.size).fill(omega, regularize === "all" ? 0 : system.n);
    for (let i = 0; i < system.n; i++) if (diagonal[i] < omega) shift[i] = omega;
    if (scaling.symmetric) for (let i = 0; i < shift.length; i++) shift[i] *= Math.sign(scaling.rowScale[i]);
    const factorization = this.factorizer.factor(K, system.m, { ...scaling, shift, precision });
    return {
      rowScale: scaling.rowScale,
      columnScale: scaling.columnScale,
      apply: (b, x) => factorization.apply(b, x),
      applyTranspose: (b, x) => factorization.applyTranspose(b, x),
    };
  }

  /** The rows are permuted and scaled so that the diagonal holds the largest entries. */
  private factorMatched({ omega, precision }: FactorRecipe): Inverse {
    const K = this.loaded.system.join() as CsrMatrix;
    const { rowOrder, rowScale, columnScale } = matchDiagonal(K);
    const permuted = K.submatrix(
      rowOrder,
      rowOrder.map((_, j) => j),
    );
    const shift = permuted.diagonal().map((entry) => (entry < 0 ? -omega : omega));
    const factorization = this.factorizer.factor(permuted, 0, { rowScale, columnScale, shift, precision });
    const ownRowScale = new Float64Array(K.rows);
    for (let j = 0; j < K.rows; j++) ownRowScale[rowOrder[j]] = rowScale[j];
    return {
      rowScale: ownRowScale,
      columnScale,
      apply(b, x): void {
        const [from, to] = [b.view(), x.view()];
        for (let j = 0; j < to.length; j++) to[j] = from[rowOrder[j]];
        factorization.apply(x, x);
      },
      applyTranspose(b, x): void {
        factorization.applyTranspose(b, x);
        const [from, to] = [x.toArray(), x.view()];
        for (let j = 0; j < to.length; j++) to[rowOrder[j]] = from[j];
      },
    };
  }

  private factorPivoted(recipe: FactorRecipe, cancelled: number): Inverse {
    const { rowScale, columnScale } = this.balanceFor(recipe);
    const mostBytes = Math.min(this.memoryLimit, MOST_PIVOTED_BYTES);
    const order = this.analysis.permutation();
    const options = { rowScale, columnScale, order, cancelled, mostOperations: MOST_PIVOTED_FLOPS, mostBytes };
    const lu = PivotedLu.factor(this.loaded.system.join() as CsrMatrix, options);
    if (lu === undefined) throw new TooCostlyError("A factor with pivoting would take too much time or memory.");
    this.pivoted = lu;
    return {
      rowScale,
      columnScale,
      truncated: lu.dropped,
      apply: (b, x) => lu.solve(b.view(), x.view()),
      applyTranspose: (b, x) => lu.solveTransposed(b.view(), x.view()),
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

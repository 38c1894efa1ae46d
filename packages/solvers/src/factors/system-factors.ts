import type { LoadedSystem } from "@spal/core";
import {
  type Balance,
  balance,
  balanceWithoutUnits,
  type CondensedAnalysis,
  type Factorization,
  factorDeflated,
  fillShift,
  type LikelyScaling,
  matchDiagonal,
  PivotedLu,
  type Precision,
  type Scaling,
} from "@spal/factor";
import { type CsrMatrix, type Operator, SpalError, type Vector } from "@spal/kernels";
import { Arena, heap } from "@spal/kernels/wasm";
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
  /** Factors K itself, with partial pivoting and in double-double arithmetic. "deflated" leaves out rows that depend on others within rounding. */
  readonly pivoted?: "whole" | "deflated";
}

/** M⁻¹ and its transpose, with the scaling under which M was factored. */
export interface Inverse extends Operator, Scaling {
  applyTranspose(b: Vector, x: Vector): void;
  /** Whether the pivoted factorization has left out rows that are independent in their last digits. */
  readonly deflated?: boolean;
  /** Present for a multifrontal factor of M in the loaded order. */
  readonly factorization?: Factorization;
}

/** The work that the pivoted factor may take, which is some ten seconds. */
export const MOST_PIVOTED_FLOPS = 4e9;
/** The ω of the first factor in double precision. An analysis that condenses can do part of its work. */
export const USUAL_OMEGA = 1e-9;
const MOST_PIVOTED_BYTES = 2 ** 30;

export class TooCostlyError extends SpalError {}

/** Factors the matrices of one solver, one factor at a time. The analysis lasts from one matrix to the next. */
export class SystemFactors {
  private readonly factorizer: Factorizer;
  private readonly memoryLimit: number;
  private loaded: LoadedSystem;
  private scaling: Balance | undefined;
  private unitFreeScaling: Balance | undefined;
  /** Hold the scaling of this matrix, and those of earlier ones, which a factor in hand may still use. */
  private memory = new Arena();
  private readonly earlierMemory: Arena[] = [];
  private shift: { omega: number; first: number; balance: Balance; values: Float64Array } | undefined;
  private matched = false;
  /** Whether the analysis was made for an earlier matrix, and whether this one has had a factor in double precision. */
  private inherited = false;
  private hadDouble = false;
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
    if (this.scaling !== undefined) this.earlierMemory.push(this.memory);
    this.memory = new Arena();
    this.scaling = this.unitFreeScaling = this.shift = undefined;
    this.inherited = true;
    this.hadDouble = false;
  }

  get balance(): Balance {
    const { heapMatrix, system, space } = this.loaded;
    this.scaling ??= balance(heapMatrix, { threads: space.threads, multipliers: system.m, owner: this.memory });
    return this.scaling;
  }

  balanceFor({ unitFree }: FactorRecipe): Balance {
    if (!unitFree) return this.balance;
    this.unitFreeScaling ??= balanceWithoutUnits(this.loaded.system.join() as CsrMatrix, this.balance.symmetric);
    return this.unitFreeScaling;
  }

  get analysis(): CondensedAnalysis {
    return this.factorizer.analysisFor(this.loaded.heapMatrix, this.loaded.system.m, this.likelyScaling);
  }

  /** M⁻¹, until the next call. */
  factor(recipe: FactorRecipe): Inverse {
    const { match = false } = recipe;
    // A matching gives another pattern, which needs its own analysis. And the pivots that an earlier matrix chose may be
    // why a factor of this one has failed.
    if (match !== this.matched || (this.inherited && this.hadDouble)) {
      this.factorizer.dispose();
      this.inherited = false;
    }
    for (const memory of this.earlierMemory.splice(0)) memory.dispose();
    this.hadDouble ||= recipe.precision === "double";
    this.matched = match;
    this.pivoted = undefined;
    if (recipe.pivoted) return this.factorPivoted(recipe);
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
    for (const memory of [this.memory, ...this.earlierMemory.splice(0)]) memory.dispose();
    this.scaling = this.shift = undefined;
  }

  private readonly likelyScaling = (): LikelyScaling => {
    const { balance } = this;
    return { ...balance, shift: this.shiftFor({ precision: "double", omega: USUAL_OMEGA }, balance) };
  };

  /** The diagonal of N for the equilibrated matrix, until the next call. It is the same array only if it is unchanged. */
  private shiftFor({ omega, regularize }: FactorRecipe, balance: Balance): Float64Array {
    const { n, size } = this.loaded.system;
    const { shift } = this;
    const first = regularize === "all" ? 0 : n;
    if (shift?.omega === omega && shift.first === first && shift.balance === balance) return shift.values;
    const values =
      shift?.values.subarray() ??
      (heap.shared ? heap.f64(this.memory.allocate(8 * size), size) : new Float64Array(size));
    fillShift(values, omega, first, balance);
    this.shift = { omega, first, balance, values };
    return values;
  }

  private factorShifted(recipe: FactorRecipe): Inverse {
    const { precision } = recipe;
    const { heapMatrix: K, system } = this.loaded;
    const balance = this.balanceFor(recipe);
    const { diagonal, ...scaling } = balance;
    const shift = this.shiftFor(recipe, balance);
    const factorization = this.factorizer.factor(K, system.m, { ...scaling, shift, precision }, () => ({
      ...balance,
      shift,
    }));
    return {
      rowScale: scaling.rowScale,
      columnScale: scaling.columnScale,
      factorization,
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

  private factorPivoted(recipe: FactorRecipe): Inverse {
    const { rowScale, columnScale } = this.balanceFor(recipe);
    const mostBytes = Math.min(this.memoryLimit, MOST_PIVOTED_BYTES);
    const order = this.analysis.permutation();
    const onProgress = this.loaded.onFactorProgress;
    const options = { rowScale, columnScale, order, mostOperations: MOST_PIVOTED_FLOPS, mostBytes, onProgress };
    const lu = (recipe.pivoted === "whole" ? PivotedLu.factor : factorDeflated)(
      this.loaded.system.join() as CsrMatrix,
      options,
    );
    if (lu === undefined) throw new TooCostlyError("A factor with pivoting would take too much time or memory.");
    this.pivoted = lu;
    return {
      rowScale,
      columnScale,
      deflated: lu.deflated,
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

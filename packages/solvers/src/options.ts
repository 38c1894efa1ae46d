import type { CommonOptions, InnerSolver, Weight } from "@spal/core";
import type { AnalyseOptions, Backend, SmoothVectors } from "@spal/factor";
import type { GmresOptions } from "@spal/krylov";
import type { BarzilaiBorweinOptions } from "./inner/barzilai-borwein";
import type { PreconditionerChoice } from "./preconditioners/registry";

/** The splitting M = K + diag(0, ωQ). */
export interface SplittingOptions extends CommonOptions {
  /** ω > 0. By default it is chosen from the matrices, and the inexact methods adapt it as they go. */
  omega?: number | "auto";
  /**
   * Symmetric positive definite, m×m: its diagonal or a sparse matrix. Default: the identity. "equilibrated" is the Q of
   * the default solve, under which ω has no units.
   */
  Q?: Weight | "equilibrated";
}

/** What is asked of the inner solver: ‖r − MΨ(r)‖ ≤ δ‖r‖. */
export interface InnerAccuracyOptions {
  /**
   * 0 ≤ δ < 1: a number, a sequence whose last term repeats, or a function of the outer step k = 0, 1, ….
   * "auto" asks for no more accuracy than the outer step can use. Default 0.5 with a numeric ω, and otherwise "auto".
   */
  delta?: number | "auto" | ArrayLike<number> | ((k: number) => number);
  /** The 2-norm (default), or that of P = diag(I, βQ⁻¹). The tolerance is on the 2-norm in either case. */
  norm?: "2" | "P";
  /** The β of the P-norm. Default 1. */
  beta?: number;
}

export interface InexactSpalOptions extends SplittingOptions, InnerAccuracyOptions, FactorProgressOptions {
  /** Ψ. Default `barzilaiBorwein()`. */
  inner?: InnerSolver;
}

export interface SpalbbOptions extends SplittingOptions, InnerAccuracyOptions, BarzilaiBorweinOptions {}

export interface FactorizationOptions {
  /** A fill-reducing ordering by name, or your own permutation of the unknowns. Default "auto". */
  ordering?: AnalyseOptions["ordering"];
  /** The precision of the factor. The solution is always double. */
  precision?: "auto" | "single" | "double";
  /** The most bytes that the factorization may take. Default: what the host has free. */
  memoryLimit?: number;
  /**
   * What does the dense work: "wasm", the default, or `blas()` of @spal/blas. A function chooses between them once the
   * operations of the factorization are known or estimated, and may be asked several times.
   */
  backend?: Backend | "wasm" | ((operations: number) => Backend | "wasm");
}

/** How far a factorization has come. */
export interface FactorProgress {
  /** Of its work, from 0 to 1. */
  readonly fraction: number;
  /** Time since the factorization began. */
  readonly seconds: number;
  /** An estimate, once there is enough to go by. */
  readonly secondsLeft?: number;
}

export interface FactorProgressOptions {
  /** Called as a factorization starts and ends, and some ten times a second between. Return `false` to stop. */
  onFactorProgress?: (progress: FactorProgress) => unknown;
}

/** The options of the default solve. `coordinates` and `nearNullSpace` serve where it iterates instead of factoring. */
export interface AutoOptions extends CommonOptions, FactorizationOptions, FactorProgressOptions, SmoothVectors {}

export interface SpalOptions extends SplittingOptions, FactorizationOptions, FactorProgressOptions {}

export interface UzawaOptions extends CommonOptions, FactorizationOptions, FactorProgressOptions {
  /** The penalty γ > 0 in G + BQ⁻¹Bᵀ/γ. By default it is ρ, or chosen from the matrices. */
  gamma?: number;
  /** The multipliers move by Q⁻¹(Bᵀx + g)/ρ. Default γ. */
  rho?: number;
  /** As for SPAL. */
  Q?: Weight | "equilibrated";
}

export interface KrylovMethodOptions extends CommonOptions {
  /** An approximation of K⁻¹. It acts on the right, so the tolerance is still on the true residual. Default none. */
  preconditioner?: PreconditionerChoice;
}

/** The options of `solve` and `prepare`: a method, and the options of that method. */
export type SolveOptions =
  | ({ method?: "auto" } & AutoOptions)
  | ({ method: "spal" } & SpalOptions)
  | ({ method: "inexact" } & InexactSpalOptions)
  | ({ method: "spalbb" } & SpalbbOptions)
  | ({ method: "uzawa" } & UzawaOptions)
  | ({ method: "gmres" } & KrylovMethodOptions & Pick<GmresOptions, "restart">)
  | ({ method: "bicgstab" } & KrylovMethodOptions);

export type Method = NonNullable<SolveOptions["method"]>;

import type { Splitting } from "@spal/core";
import type { Operator } from "@spal/kernels";

/** y ≈ M⁻¹x for one splitting. */
export interface BuiltPreconditioner extends Operator {
  /** What was built, where the recipe leaves a choice. */
  readonly name?: string;
  /** Frees what `build` took. Vectors of the splitting's space are freed without it. */
  dispose?(): void;
}

/** How to make an approximation of M⁻¹. Every kind of preconditioner that a method takes becomes one of these. */
export interface PreconditionerRecipe {
  readonly name: string;
  /** True if the approximation is symmetric positive definite. Gradient steps then use its inner product. */
  readonly definite?: boolean;
  /** The `relativeOmega` of an inner solver that uses it. */
  readonly relativeOmega?: number;
  /** True if it builds nothing from ω, so that an automatic ω may change without a new build. */
  readonly followsOmega?: boolean;
  /** Called once for each matrix. */
  build(splitting: Splitting): BuiltPreconditioner;
}

export type { StepRule } from "../methods/spalbb";
export { type BlockTriangularOptions, blockTriangularPreconditioner } from "../preconditioners/block-triangular";
export { diagonalPreconditioner } from "../preconditioners/diagonal";
export { incompleteLuPreconditioner } from "../preconditioners/incomplete-lu";
export type {
  BuiltPreconditioner,
  PreconditionerRecipe,
  /** @deprecated Use `PreconditionerRecipe`. */ PreconditionerRecipe as InnerPreconditioner,
} from "../preconditioners/preconditioner";
export type { PreconditionerChoice, PreconditionerName } from "../preconditioners/registry";
export { type BarzilaiBorweinOptions, barzilaiBorwein, minimalGradient } from "./barzilai-borwein";
export { factorization } from "./factorization";
export type { IterativeInnerOptions, IterativeInnerSolver } from "./iterative";
export { type InnerGmresOptions, innerBicgstab, innerGmres } from "./krylov";
export type { Stabilization } from "./stabilizer";

export type { StoredMatrix } from "@spal/kernels/wasm";
export { incompleteLuInverse } from "./incomplete-lu/incomplete-lu";
/** @internal */
export * from "./internal";
export type { Backend } from "./multifrontal/backend";
export { type Factorization, factor, type HeapVector } from "./multifrontal/factorization";
export { predictMemory } from "./multifrontal/memory-plan";
export type { FactorOptions, Precision } from "./multifrontal/options";
export { type MultigridOptions, multigridInverse } from "./multigrid/multigrid";
export type { SmoothVectors } from "./multigrid/primal-block";
export { estimatePivots } from "./preconditioner/diagonal";
export { type ApproximationOptions, type SaddleOptions, storeMatrix } from "./preconditioner/input";
export type { ApproximateInverse } from "./preconditioner/inverse";
export { equilibrate, type Scaling } from "./scaling/equilibrate";
export { type Matching, matchDiagonal } from "./scaling/matching";
export { symmetrizingSigns } from "./scaling/symmetry";
export {
  type BlockTriangularInverse,
  type BlockTriangularOptions,
  blockTriangularInverse,
} from "./schur/block-triangular";
export { type AnalyseOptions, analyse } from "./symbolic/analyse";
export type { Analysis, OrderingName } from "./symbolic/analysis";

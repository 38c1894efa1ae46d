export type { StoredMatrix } from "@spal/kernels/wasm";
/** @internal */
export { analyseCondensed, type CondensedAnalysis, type LikelyScaling } from "./condensation/analyse";
/** @internal */
export { factorCondensed } from "./condensation/factorization";
export { incompleteLuInverse } from "./incomplete-lu/incomplete-lu";
export type { Backend } from "./multifrontal/backend";
/** @internal */
export { checkBackend, connectBackend } from "./multifrontal/backend";
export { type Factorization, factor, type HeapVector } from "./multifrontal/factorization";
export { predictMemory } from "./multifrontal/memory-plan";
export type { FactorOptions, Precision } from "./multifrontal/options";
export { type MultigridOptions, multigridInverse } from "./multigrid/multigrid";
export type { SmoothVectors } from "./multigrid/primal-block";
/** @internal */
export { checkSmoothVectors } from "./multigrid/primal-block";
/** @internal */
export { COARSEST_SIZE } from "./multigrid/tuning";
/** @internal */
export { factorDeflated, ROUNDED } from "./pivoted/deflation";
/** @internal */
export { PivotedLu } from "./pivoted/pivoted-lu";
export { estimatePivots } from "./preconditioner/diagonal";
export { type ApproximationOptions, type SaddleOptions, storeMatrix } from "./preconditioner/input";
export type { ApproximateInverse } from "./preconditioner/inverse";
/** @internal */
export { type Balance, balance } from "./scaling/balance";
export { equilibrate, type Scaling } from "./scaling/equilibrate";
export { type Matching, matchDiagonal } from "./scaling/matching";
export { symmetrizingSigns } from "./scaling/symmetry";
/** @internal */
export { balanceWithoutUnits } from "./scaling/unit-free";
export {
  type BlockTriangularInverse,
  type BlockTriangularOptions,
  blockTriangularInverse,
} from "./schur/block-triangular";
export { type AnalyseOptions, analyse } from "./symbolic/analyse";
export type { Analysis, OrderingName } from "./symbolic/analysis";

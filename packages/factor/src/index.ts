export { type AnalyseOptions, analyse } from "./analysis/analyse";
export type { Analysis, OrderingName } from "./analysis/analysis";
export { type Factorization, factor, type HeapVector } from "./numeric/factorization";
export type { FactorOptions, Precision } from "./numeric/options";
export { predictMemory } from "./numeric/plan";
export { equilibrate, type Scaling } from "./scaling/equilibrate";
export { type Matching, matchDiagonal } from "./scaling/matching";
export { symmetrizingSigns } from "./scaling/symmetry";

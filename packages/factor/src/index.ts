export { type AnalyseOptions, analyse } from "./analysis/analyse";
export type { Analysis, OrderingName } from "./analysis/analysis";
export { type Factorization, factor, type HeapVector } from "./numeric/factorization";
export type { FactorOptions, Precision } from "./numeric/options";
export { predictMemory } from "./numeric/plan";

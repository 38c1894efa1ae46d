// What the other SPAL packages use. It is left out of the published types, and may change in any release.

export { analyseCondensed, type CondensedAnalysis, type LikelyScaling } from "./condensation/analyse";
export { factorCondensed } from "./condensation/factorization";
export { checkBackend, connectBackend } from "./multifrontal/backend";
export { checkSmoothVectors } from "./multigrid/primal-block";
export { COARSEST_SIZE } from "./multigrid/tuning";
export { factorDeflated, ROUNDED } from "./pivoted/deflation";
export { PivotedLu } from "./pivoted/pivoted-lu";
export { type Balance, balance, fillShift, leastDiagonal } from "./scaling/balance";
export { balanceWithoutUnits } from "./scaling/unit-free";

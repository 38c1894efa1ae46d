// The numeric phase and the triangular solves.
//
// A function named …Row, …Rows, …Front or …Bits is exported only so that the compiler does not inline it: the
// engine can then swap in its optimised code between two calls.
export { deliverParts, deliverRows, placeColumns, placeFront, setDelivery } from "./multifrontal/deliver";
export { exchangeBytes, setFactor } from "./multifrontal/factor";
export {
  bufferEntries,
  factorTree,
  negativePivotsOf,
  perturbedPivotsOf,
  setBackend,
  setThread,
  sharesFronts,
  startFactorization,
  threadBytes,
} from "./multifrontal/factorize";
export { placeStrips, planUpdates, planWorkspace, solveVectorBytes } from "./multifrontal/memory-plan";
export { findMisfit, findMisfitInRow } from "./multifrontal/misfit";
export { readPivots } from "./multifrontal/pivots";
export { largestProductBits, mostLanes, setLanes } from "./multifrontal/right-hand-sides";
export { costDone, criticalCost, estimateCosts, makeSchedule, taskBytes } from "./multifrontal/schedule";
export { solveTree, startSolve } from "./multifrontal/solve";
export { chooseScale, fingerprintOf, hasMisfit, setSource, surveyParts, surveyRows } from "./multifrontal/source";
export { buildTree, chooseBlockedFronts, nodeBytes, setIndices } from "./multifrontal/tree";
export { solveInFurtherMemory } from "./multifrontal/triangular-solve";

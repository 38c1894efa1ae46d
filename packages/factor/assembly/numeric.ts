// The numeric phase and the triangular solves.
//
// A function named …Row, …Rows, …Front or …Bits is exported only so that the compiler does not inline it: the
// engine can then swap in its optimised code between two calls.
export { deliverParts, deliverRows, placeColumns, placeFront } from "./numeric/deliver";
export { exchangeBytes, setFactor } from "./numeric/factor";
export {
  factorTree,
  memberBytes,
  negativePivotsOf,
  perturbedPivotsOf,
  setMember,
  startFactorization,
} from "./numeric/factorize";
export { planFactorMemory, planUpdates } from "./numeric/memory-plan";
export { findMisfit, findMisfitInRow } from "./numeric/misfit";
export { largestProductBits, setLanes } from "./numeric/right-hand-sides";
export { estimateCosts, makeSchedule, taskBytes } from "./numeric/schedule";
export { solveTree, startSolve } from "./numeric/solve";
export { chooseScale, fingerprintOf, hasMisfit, setSource, surveyParts, surveyRows } from "./numeric/source";
export { buildTree, nodeBytes, setIndices } from "./numeric/tree";

// The numeric phase and the triangular solves.
import { Task } from "./numeric/schedule";
import { Exchange } from "./numeric/factor";
import { Node } from "./numeric/tree";

export { setFactor } from "./numeric/factor";
export {
  checkTree,
  factorTree,
  memberBytes,
  misfitOf,
  negativePivotsOf,
  perturbedPivotsOf,
  setMember,
  startFactorization,
} from "./numeric/factorize";
export { planFactorMemory, planUpdates } from "./numeric/memory-plan";
export { setLanes } from "./numeric/right-hand-sides";
export { estimateCosts, makeSchedule } from "./numeric/schedule";
export { solveTree, startSolve } from "./numeric/solve";
export { chooseScale, copyParts, placeColumns, setLowerEntries, setSource, surveyParts } from "./numeric/source";
export { buildTree, setIndices } from "./numeric/tree";

// Exported only so that they stay functions of their own, which the engine can optimise between two calls.
export { checkFit } from "./numeric/assemble";
export { largestProductBits } from "./numeric/right-hand-sides";
export { surveyRows } from "./numeric/source";

export function nodeBytes(): i32 {
  return offsetof<Node>();
}

/** A task, and its place in the queue. */
export function taskBytes(): i32 {
  return offsetof<Task>() + 4;
}

export function exchangeBytes(): i32 {
  return offsetof<Exchange>();
}

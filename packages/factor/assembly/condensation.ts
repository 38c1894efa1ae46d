// The steps that src/condensation calls, and the bodies of their long loops.
export { chooseLeaves, numberLeaves } from "./condensation/choose";
export { gatherColumns, gatherRows, placeRows } from "./condensation/couplings";
export { accumulateDense, finishDenseRows } from "./condensation/dense-complement";
export { boundRows, formParts, formRow, packParts } from "./condensation/sparse-complement";
export { backward, backwardKept, forward, forwardKept } from "./condensation/substitute";

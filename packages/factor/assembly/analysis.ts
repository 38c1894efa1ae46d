// The steps that src/analysis calls.
// The bodies of their loops. An engine switches to optimised code only at a call, and exporting a function keeps
// the compiler from inlining it into its one caller.
export { appendRow, countHeads, listArcs, scatterTail, symmetrize, unite } from "./analysis/build-graph";
export { formElement, measureElements, mergeIndistinguishable, updateNeighbours } from "./analysis/greedy/eliminate";
export {
  createVariable,
  eliminateNext,
  enqueue,
  orderGreedily,
  rescoreNeighbours,
  tune,
} from "./analysis/greedy/order";
export { findEqualRow, findIndistinguishable, numberGroups } from "./analysis/groups";
export { useScratch } from "./analysis/memory";
export { delayMultipliers, earliestPartner } from "./analysis/partners";
export { amalgamate, joinChildren } from "./analysis/tree/amalgamate";
export { listBorders, numberUnknowns, placeVertex, spreadRow } from "./analysis/tree/borders";
export { countColumns, countLeaves } from "./analysis/tree/column-counts";
export { adoptSubtrees, findEliminationTree } from "./analysis/tree/elimination-tree";
export { arrangeFronts, fileFront } from "./analysis/tree/fronts";

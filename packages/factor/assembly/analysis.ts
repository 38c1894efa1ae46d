// The steps that src/ordering and src/symbolic call, and the bodies of its long loops. An engine switches to optimised
// code only at a call, and exporting a function keeps the compiler from inlining it into its one caller.
export { forecastFrontier, reachNeighbours } from "./ordering/dissection/breadth-first";
export { findMate, mergeEdges } from "./ordering/dissection/coarsen";
export { linkVertex, measureDistances, saturatePaths, widenBand } from "./ordering/dissection/minimum-cut";
export { extractVertex, gatherVertices, splitPieces } from "./ordering/dissection/pieces";
export { growHalf, moveBest, offerMove } from "./ordering/dissection/refine";
export { joinNeighbours, joinParts, listEdges, listNeighbours, planParts, symmetrize } from "./ordering/graph/edges";
export { findEqualRow, findHost, findLeaders, numberGroups } from "./ordering/graph/groups";
export { joinTwin, relate } from "./ordering/graph/twins";
export { readAbsorptionTree, readPivot } from "./ordering/greedy/absorption-tree";
export { formElement, measureElements, mergeIndistinguishable, updateNeighbours } from "./ordering/greedy/eliminate";
export { forkHalves, orderHalves } from "./ordering/greedy/halves";
export { finishOrder, startOrder } from "./ordering/greedy/order";
export { claimPartner, holdMultiplier, releaseMultipliers } from "./ordering/greedy/partners";
export { createVariable } from "./ordering/greedy/quotient-graph";
export { eliminatePivot, enqueue, rescoreNeighbours } from "./ordering/greedy/run";
export { adoptSkeleton, visitStar } from "./ordering/greedy/skeleton";
export { amalgamate, joinChildren } from "./symbolic/amalgamate";
export { listBorders, numberUnknowns, placeVertex, spreadRow } from "./symbolic/borders";
export { countColumns, countLeaves } from "./symbolic/column-counts";
export { adoptSubtrees, findEliminationTree } from "./symbolic/elimination-tree";
export { arrangeFronts, fileFront } from "./symbolic/fronts";
export { copy, fill, invert, useScratch } from "./symbolic/memory";

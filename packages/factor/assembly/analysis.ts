// The steps that src/analysis calls, and the bodies of its long loops. An engine switches to optimised
// code only at a call, and exporting a function keeps the compiler from inlining it into its one caller.
export { reachNeighbours } from "./analysis/dissection/breadth-first";
export { findMate, mergeEdges } from "./analysis/dissection/coarsen";
export { extractVertex, gatherVertices, splitPieces } from "./analysis/dissection/pieces";
export { growHalf, moveBest, offerMove } from "./analysis/dissection/refine";
export { listEdges, listNeighbours } from "./analysis/graph/edges";
export { findEqualRow, findIndistinguishable, numberGroups } from "./analysis/graph/groups";
export { findMirror, mirrorRow } from "./analysis/graph/mirror";
export { findTwins, joinTwin, relate } from "./analysis/graph/twins";
export { formElement, measureElements, mergeIndistinguishable, updateNeighbours } from "./analysis/greedy/eliminate";
export { eliminateNext, enqueue, orderGreedily, rescoreNeighbours } from "./analysis/greedy/order";
export { claimPartner, holdMultiplier, releaseMultipliers } from "./analysis/greedy/partners";
export { createVariable } from "./analysis/greedy/quotient-graph";
export { adoptSkeleton, visitStar } from "./analysis/greedy/skeleton";
export { copy, fill, invert, useScratch } from "./analysis/memory";
export { amalgamate, joinChildren } from "./analysis/tree/amalgamate";
export { listBorders, numberUnknowns, placeVertex, spreadRow } from "./analysis/tree/borders";
export { countColumns, countLeaves } from "./analysis/tree/column-counts";
export { adoptSubtrees, findEliminationTree } from "./analysis/tree/elimination-tree";
export { arrangeFronts, fileFront } from "./analysis/tree/fronts";

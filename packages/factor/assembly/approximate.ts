export { markNeighbours, measureTriangles, rankRows, splitRows, uniteSets } from "./approximate/incomplete/arrange";
export { eliminateRow, factorBlocks } from "./approximate/incomplete/factor";
export { backward, forward } from "./approximate/incomplete/substitute";
export { joinAggregates, seedAggregates, strengthBounds } from "./approximate/multigrid/aggregate";
export {
  copyWithin,
  inheritComponents,
  labelComponents,
  measureCrossing,
  measureWithin,
} from "./approximate/multigrid/components";
export { eliminateColumn, solveDense, spreadDense } from "./approximate/multigrid/dense";
export { aggregateNorms, smoothProlongator, tentativeRows } from "./approximate/multigrid/prolongator";
export { multiplyLanes, multiplyScalars } from "./approximate/single/apply";
export { arrangeNodes, divideAtNodes, scaledDiagonal } from "./approximate/single/field";
export {
  largestScaled,
  pack,
  randomize,
  readLane,
  subtractAndMeasure,
  sumOfSquares,
  unpack,
  writeLane,
} from "./approximate/single/lanes";
export { formProduct, formProductRows, missingEntries } from "./approximate/single/product";
export { placeRows, sumLengths, sumSquaredLengths } from "./approximate/single/rows";
export { countColumns, scatterColumns } from "./approximate/single/transpose";
export {
  addLaneProducts,
  addWeighted,
  fitRatios,
  normalizeWeights,
  weighColumns,
  weighLanes,
} from "./approximate/single/weights";
export { diagonalScale, widenRows } from "./approximate/single/widen";
export { extractRows, measureRows } from "./approximate/stored/extract";
export { multiplyMagnitudes, multiplyPart } from "./approximate/stored/multiply";
export {
  addDiagonal,
  pivotsFromScale,
  scaleByDiagonal,
  schurDiagonal,
  vectorRepeats,
} from "./approximate/stored/pivots";

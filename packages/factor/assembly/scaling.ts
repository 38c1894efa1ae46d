export { isMirrored, sumMirrors } from "./scaling/checksum";
export {
  fillShift,
  leastEntry,
  negate,
  rebalance,
  scaleDiagonal,
  scanParts,
  scanRows,
  scanSymmetricRows,
  startScaling,
} from "./scaling/equilibrate";
export { applySigns, linkMirrors } from "./scaling/symmetry";

// What the other SPAL packages use. It is left out of the published types, and may change in any release.

export { BlockedMatrix, checkOnHeap } from "./matrix/blocked/blocked-matrix";
export type { GhostUnknowns, OwnField } from "./matrix/blocked/ghost-unknowns";
export { sizeOfInput } from "./matrix/blocked/source";
export { type Components, SCALAR } from "./matrix/components/components";
export { compareCopies, SAME } from "./matrix/components/copies";
export { hasSimilarBlocks, LEAST_SCORE, scoreCoupling } from "./matrix/components/coupling";
export { irregularLayouts } from "./matrix/components/irregular";
export { extractBlock, extractPointBlocks, fieldOf, type Numbering, type ScaledMatrix } from "./matrix/float32/extract";
export { createField, type Field, LANES } from "./matrix/float32/field";
export {
  allocateRows,
  type DistributedAlgebra,
  entryBytes,
  type Float32Matrix,
  type Gathering,
  type Ghosts,
  identityMatrix,
  multiply,
  multiplyVector,
  toDoubles,
  traces,
  transpose,
} from "./matrix/float32/float32-matrix";
export { withGhosts, withOverlap } from "./matrix/float32/ghosts";
export { product } from "./matrix/float32/product";
export { heapResidual } from "./matrix/operator";
export { keepsOrder, type Partition, partitioned, rearrange } from "./matrix/partition";
export { connectRoutine, type PageAdvice, type Routine, type RoutineSource } from "./runtime/attachments";
export { type FurtherMemory, releaseMemories, takeMemories } from "./runtime/further-memory";
export { addressSpace } from "./runtime/host";
export { availableMemory, releaseFreePages } from "./runtime/pages";
export { attach, attachedRoutine } from "./runtime/pool";
export { inRanges, Workspace } from "./runtime/workspace";
export { largestEntry, largestRatio, takeMagnitudes } from "./vector/magnitudes";

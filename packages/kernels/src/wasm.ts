// For packages that bring their own WebAssembly kernels: the shared heap and the worker pool.

export type { StoredMatrix } from "./matrix/blocked/blocked-matrix";
export type { SparseInput } from "./matrix/blocked/source";
/** @internal */
export { copyToHeap, type HeapMatrix, joinOnHeap, partitionOnHeap } from "./matrix/heap/heap-matrix";
export { heapOperator } from "./matrix/operator";
/** @internal */
export { keepsOrder, type Partition } from "./matrix/partition";
export { type PlacedBlock, placeBlocks } from "./matrix/placed-blocks";
export type { Kernel } from "./runtime/control";
export { Arena, heap, withArena } from "./runtime/heap";
export { WasmModule } from "./runtime/module";
export { defaultThreads, threadsStarted } from "./runtime/platform";
export { runBlocks, runTeam, type Stage, startWorkers, touchInBackground } from "./runtime/pool";

// What the preconditioners of @spal/factor are made of.

/** @internal */
export { BlockedMatrix, checkOnHeap } from "./matrix/blocked/blocked-matrix";
/** @internal */
export type { GhostUnknowns, OwnField } from "./matrix/blocked/ghost-unknowns";
/** @internal */
export { sizeOfInput } from "./matrix/blocked/source";
/** @internal */
export { type Components, SCALAR } from "./matrix/components/components";
/** @internal */
export { compareCopies, SAME } from "./matrix/components/copies";
/** @internal */
export { hasSimilarBlocks, LEAST_SCORE, scoreCoupling } from "./matrix/components/coupling";
/** @internal */
export { irregularLayouts } from "./matrix/components/irregular";
/** @internal */
export { extractBlock, extractPointBlocks, fieldOf, type Numbering, type ScaledMatrix } from "./matrix/float32/extract";
/** @internal */
export { createField, type Field, LANES } from "./matrix/float32/field";
/** @internal */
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
/** @internal */
export { withGhosts, withOverlap } from "./matrix/float32/ghosts";
/** @internal */
export { product } from "./matrix/float32/product";
/** @internal */
export { heapResidual } from "./matrix/operator";
/** @internal */
export { inRanges, Workspace } from "./runtime/workspace";

// What the back ends and the storage of the factorization are made of.

/** @internal */
export { connectRoutine, type PageAdvice, type Routine, type RoutineSource } from "./runtime/attachments";
/** @internal */
export { type FurtherMemory, releaseMemories, takeMemories } from "./runtime/further-memory";
/** @internal */
export { addressSpace } from "./runtime/host";
/** @internal */
export { availableMemory, releaseFreePages } from "./runtime/pages";
/** @internal */
export { attach, attachedRoutine } from "./runtime/pool";

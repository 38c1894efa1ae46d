// For packages that bring their own WebAssembly kernels: the shared heap and the worker pool.

/** @internal */
export * from "./internal";
export type { StoredMatrix } from "./matrix/blocked/blocked-matrix";
export type { SparseInput } from "./matrix/blocked/source";
export { copyToHeap, type HeapMatrix, joinOnHeap } from "./matrix/heap/heap-matrix";
export { heapOperator } from "./matrix/operator";
export { type PlacedBlock, placeBlocks } from "./matrix/placed-blocks";
export type { Kernel } from "./runtime/control";
export { Arena, heap, withArena } from "./runtime/heap";
export { WasmModule } from "./runtime/module";
export { defaultThreads, threadsStarted } from "./runtime/platform";
export { runBlocks, runTeam, type Stage, startWorkers, touchInBackground } from "./runtime/pool";

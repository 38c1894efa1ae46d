// For packages that bring their own WebAssembly kernels: the shared heap and the worker pool.

export { type PlacedBlock, placeBlocks } from "./matrix/placed-blocks";
export { heapOperator } from "./operator/operator";
export { Arena, heap, withArena } from "./runtime/heap";
export { copyToHeap, type HeapMatrix, joinOnHeap } from "./runtime/heap-matrix";
export { type Kernel, WasmModule } from "./runtime/module";
export { defaultThreads, threadsStarted } from "./runtime/platform";
export { runBlocks, runTeam, type Stage, startWorkers, touchInBackground } from "./runtime/pool";

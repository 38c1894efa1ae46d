import { type Arena, heap, runBlocks, WasmModule } from "@spal/kernels/wasm";
import { binary } from "../generated/bounds";

type Loop = (first: number, last: number, data: number) => void;

const bounds = new WasmModule<{ stream: Loop; arithmetic: Loop }>(binary);

/** Work of a known amount: bytes, or floating-point operations. */
export interface Workload {
  readonly amount: number;
  run(): unknown;
}

const BLOCK_BYTES = 4096;
const BLOCK_FLOPS = 1024 * 12 * 2;
/** Rough nanoseconds for a block, from which the pool decides how to share out the work. */
const COST = { stream: 100, arithmetic: 1000 };

function loop(name: keyof typeof COST, blocks: number, data: number, threads: number): () => void {
  const stages = [{ kernel: bounds.kernels[name], args: [data] }];
  return () => runBlocks(threads, blocks, COST[name] * blocks, stages);
}

/** Reads as many bytes as a kernel holds, and so from the same level of the memory. */
export function streaming(bytes: number, threads: number, arena: Arena): Workload {
  const blocks = Math.ceil(bytes / BLOCK_BYTES);
  const data = arena.allocate(BLOCK_BYTES * blocks);
  heap.u8(data, BLOCK_BYTES * blocks).fill(1);
  return { amount: BLOCK_BYTES * blocks, run: loop("stream", blocks, data, threads) };
}

/** 128-bit products and sums, unfused as WebAssembly has them. A vector has twice the lanes in single precision. */
export function arithmetic(precision: "single" | "double", threads: number, arena: Arena): Workload {
  const blocks = 2000;
  const data = arena.copy(new Float64Array(16).fill(1));
  const amount = BLOCK_FLOPS * blocks * (precision === "single" ? 2 : 1);
  return { amount, run: loop("arithmetic", blocks, data, threads) };
}

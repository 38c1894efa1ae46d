import { check } from "@spal/kernels";
import { defaultThreads, heap } from "@spal/kernels/wasm";
import type { HeapVector } from "../multifrontal/factorization";

export interface ApproximationOptions {
  /** Added to the diagonal of the matrix. */
  shift?: Float64Array;
  /** The most threads to use. The result does not depend on it. */
  threads?: number;
}

export interface SaddleOptions extends ApproximationOptions {
  /** How many of the last unknowns are multipliers, which need no diagonal entry. Default 0. */
  multipliers?: number;
}

/** The most threads that get scratch memory of their own. */
const MOST_THREADS = 16;

export const readThreads = ({ threads = defaultThreads() }: ApproximationOptions): number =>
  Math.min(check.integer("threads", threads, 1), MOST_THREADS);

export function checkOnHeap(vectors: Record<string, HeapVector>, size: number): void {
  for (const [name, vector] of Object.entries(vectors)) {
    if (!(vector?.address > 0 && vector.address + 8 * size <= heap.size))
      check.refuse(name, "a vector on the heap", vector);
  }
}

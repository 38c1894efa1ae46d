// The back ends of the dense work. assembly/multifrontal/backend.ts is the kernels' side.
import { check } from "@spal/kernels";
import { attach, attachedRoutine, heap, type Routine, type RoutineSource } from "@spal/kernels/wasm";

/** Does the matrix products of large fronts in WebAssembly's stead. `blas()` of @spal/blas makes one. It is plain data. */
export interface Backend {
  readonly name: string;
  /** The library behind it, for people. */
  readonly description: string;
  /**
   * @internal Called with (bytes of a number, m, n, k, A, B, their leading dimension, β, C, its leading dimension), it
   * computes C ← β·C − A·Bᵀ on column-major matrices of the heap, on the calling thread alone.
   */
  readonly routine: RoutineSource;
  /** @internal How many times as fast as WebAssembly's its products are. Nominal, so that choices are reproducible. */
  readonly speedup: number;
}

/** A back end as the numeric phase uses it. */
export interface DenseWork {
  /** The number under which its routine is attached, or 0. */
  readonly routine: number;
  readonly speedup: number;
  /** A front is eliminated in blocks if it has this order, and this product of its pivots and its order². */
  readonly leastOrder: number;
  readonly leastWork: number;
  readonly advise?: Routine["advise"];
}

/**
 * WebAssembly's products are as fast on strips as on blocks, and need no copies there. Blocks pay only in fronts that
 * are large enough for their pivoting, their memory and their time between reports of progress to matter.
 */
const WASM: DenseWork = { routine: 0, speedup: 1, leastOrder: 1024, leastWork: 2e8 };

/** A routine gains on smaller fronts too, until the extra pass that makes the strips costs more than it saves. */
const ROUTINE = { leastOrder: 144, leastWork: 1e6 };

/** The first pages of the heap stay small: a huge one costs more than a small system's whole solve. */
const SMALL_PAGES_BYTES = 2 ** 23;

const connected = new Map<string, DenseWork>();

export function checkBackend(backend: Backend | "wasm"): Backend | "wasm" {
  if (backend === "wasm" || typeof backend?.routine?.connect === "string") return backend;
  return check.refuse("backend", '"wasm" or the result of blas() from @spal/blas', backend);
}

/** Connects every thread to a back end, once. The sooner this is called, the more of the heap gets huge pages. */
export function connectBackend(backend: Backend | "wasm" = "wasm"): DenseWork {
  if (backend === "wasm") return WASM;
  const key = JSON.stringify(checkBackend(backend));
  let work = connected.get(key);
  if (work === undefined) {
    const routine = attach(backend.routine);
    const { advise } = attachedRoutine(routine);
    advise?.(heap.memory, SMALL_PAGES_BYTES, heap.capacity - SMALL_PAGES_BYTES, "huge");
    work = { ...ROUTINE, routine, speedup: backend.speedup, advise };
    connected.set(key, work);
  }
  return work;
}

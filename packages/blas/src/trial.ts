// What a library must show before it is trusted: right products, and a speed that is worth having.
import { analyse, factor } from "@spal/factor";
import { CsrMatrix } from "@spal/kernels";
import { heap, type Routine, withArena } from "@spal/kernels/wasm";

interface Shape {
  readonly m: number;
  readonly n: number;
  readonly k: number;
}

/** Libraries have one kernel for small products and another for large ones. Neither size is a round one. */
const SHAPES: readonly Shape[] = [
  { m: 20, n: 12, k: 12 },
  { m: 116, n: 84, k: 108 },
];

/** Whether C ← β·C − A·Bᵀ is right, as seen in its product with a vector. The entries are small integers, so it is exact. */
function isExact(routine: Routine, bytes: 4 | 8, { m, n, k }: Shape, beta: 0 | 1): boolean {
  const stride = m + 4;
  return withArena((arena) => {
    const addresses = [k, k, n].map((columns) => arena.allocate(stride * columns * bytes));
    const [A, B, C] = [k, k, n].map((columns, which) =>
      bytes === 4 ? heap.f32(addresses[which], stride * columns) : heap.f64(addresses[which], stride * columns),
    );
    for (let at = 0; at < A.length; at++) {
      A[at] = (at % 7) - 3;
      B[at] = (at % 11) - 5;
    }
    // With β = 0 the old C must not be read.
    C.fill(beta === 0 ? Number.NaN : 1);
    routine.call(bytes, m, n, k, addresses[0], addresses[1], stride, beta, addresses[2], stride);

    // (C − β + A·Bᵀ)·v must vanish, for v = (1, 2, …, n).
    const error = new Float64Array(m);
    for (let j = 0; j < n; j++) for (let i = 0; i < m; i++) error[i] += (C[j * stride + i] - beta) * (j + 1);
    for (let p = 0; p < k; p++) {
      let weight = 0;
      for (let j = 0; j < n; j++) weight += B[p * stride + j] * (j + 1);
      for (let i = 0; i < m; i++) error[i] += A[p * stride + i] * weight;
    }
    return error.every((value) => value === 0);
  });
}

export const multipliesRightly = (routine: Routine): boolean =>
  SHAPES.every(
    (shape, index) =>
      isExact(routine, 4, shape, index === 0 ? 1 : 0) && isExact(routine, 8, shape, index === 0 ? 0 : 1),
  );

/** Gflop/s in single precision that vectors of 128 bits with no fused multiply-add do not reach. */
const BEYOND_WASM = 48;
/** A product of this order takes some 0.1 ms, so one of several runs is likely to be left alone on a busy machine. */
const TIMED_ORDER = 128;
const FACTORED_ORDER = 256;
/** Enough for the engine to have optimised the WebAssembly. */
const RUNS = 50;

/** The best Gflop/s of `work` in several runs. They end early once one reaches `enough`. */
function bestRate(flops: number, enough: number, work: () => void): number {
  let best = 0;
  for (let run = 0; run < RUNS && best < enough; run++) {
    const start = performance.now();
    work();
    best = Math.max(best, flops / (1e6 * (performance.now() - start)));
  }
  return best;
}

function rateOfRoutine(routine: Routine): number {
  const n = TIMED_ORDER;
  return withArena((arena) => {
    const [A, C] = [arena.zeros(4 * n * n), arena.zeros(4 * n * n)];
    // The reference BLAS skips zeros.
    heap.f32(A, n * n).fill(1);
    return bestRate(2 * n ** 3, BEYOND_WASM, () => routine.call(4, n, n, n, A, A, n, 0, C, n));
  });
}

function rateOfWasm(enough: number): number {
  const n = FACTORED_ORDER;
  const value = Float64Array.from({ length: n * n }, (_, at) => (at % (n + 1) === 0 ? n : 1));
  const A = CsrMatrix.fromDense({ rows: n, columns: n, value });
  const analysis = analyse(A, { ordering: "natural", threads: 1 });
  const lu = factor(A, analysis, { precision: "single", threads: 1 });
  try {
    return bestRate(analysis.flops, enough, () => lu.refactor(A));
  } finally {
    lu.dispose();
    analysis.dispose();
  }
}

/** The Gflop/s of the routine's products, if they are slower than a whole dense LU in WebAssembly. */
export function rateIfSlow(routine: Routine): number | undefined {
  const rate = rateOfRoutine(routine);
  return rate < BEYOND_WASM && rateOfWasm(rate) > rate ? rate : undefined;
}

import { startWorkers } from "@spal/kernels/wasm";
import type { Journal } from "../results/journal";
import type { KernelRecord } from "../results/records";
import type { Workload } from "./bounds";
import type { KernelCase, Prepared } from "./cases";

const WARMING_SECONDS = 0.06;
const ROUND_SECONDS = 0.01;

function secondsForEach(workload: Workload, duration: number): number {
  const start = performance.now();
  let runs = 0;
  do {
    workload.run();
    runs++;
  } while (performance.now() - start < 1000 * duration);
  return (performance.now() - start) / 1000 / runs;
}

/** In each round, times a kernel and then its bound. `size` names the input, and `id` identifies it. */
export async function measureKernel(
  { name, unit, prepare }: KernelCase,
  { id, size, threads, rounds }: { id: string; size: string; threads: number; rounds: number },
  journal: Journal,
): Promise<void> {
  let prepared: Prepared | undefined;
  try {
    for (let round = 0; round < rounds; round++) {
      await journal.measure(["kernels", name, id, threads, round], (): KernelRecord => {
        if (prepared === undefined) {
          if (threads > 1) startWorkers(threads);
          prepared = prepare(threads);
          for (const workload of [prepared.bound, prepared.kernel]) secondsForEach(workload, WARMING_SECONDS);
        }
        const seconds = secondsForEach(prepared.kernel, ROUND_SECONDS);
        const bound = prepared.bound.amount / secondsForEach(prepared.bound, ROUND_SECONDS) / 1e9;
        const rate = prepared.kernel.amount / seconds / 1e9;
        return { kind: "kernels", kernel: name, size, threads, unit, seconds, rate, bound };
      });
    }
  } finally {
    prepared?.dispose();
  }
}

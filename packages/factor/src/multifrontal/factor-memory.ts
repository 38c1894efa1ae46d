import { Arena, type FurtherMemory, heap, releaseFreePages, releaseMemories, takeMemories } from "@spal/kernels/wasm";
import type { MemoryPlan } from "./memory-plan";
import { numeric } from "./module";
import type { Storage } from "./numeric-phase";
import { LARGE_BYTES } from "./placement";

/** All that one factorization holds: arrays in the heap, and further memories. */
export class FactorMemory {
  readonly arena = new Arena();
  private further: FurtherMemory[] = [];
  private plan: MemoryPlan | undefined;

  allocate(plan: MemoryPlan): Storage {
    const { lasting, furtherSizes } = plan.arrays;
    this.plan = plan;
    const storage = lasting.allocate(this.arena);
    if (furtherSizes.length === 0) return storage;
    const code = { module: numeric.compiled, kernel: "solveInFurtherMemory" };
    this.further = takeMemories(furtherSizes, code, "The factorization");
    for (const { memory } of this.further) plan.denseWork.advise?.(memory, 0, memory.buffer.byteLength, "huge");
    heap.i32(storage.memories + 4, furtherSizes.length).set(this.further.map(({ id }) => id));
    return storage;
  }

  /** A second call does nothing. */
  dispose(): void {
    const { plan } = this;
    this.plan = undefined;
    this.arena.dispose();
    releaseMemories(this.further);
    if (plan?.denseWork.advise !== undefined && plan.lastingBytes >= LARGE_BYTES)
      releaseFreePages(plan.denseWork.advise);
  }
}

// The pages behind the heap: how many more the host has, and giving them back.
import type { Routine } from "./attachments";
import { spareBytes } from "./further-memory";
import { heap } from "./heap";
import { freeHostMemory } from "./host";
import { afterThisTurn } from "./platform";

/** What is left to JavaScript's own arrays, the threads and the rest of the machine. */
const HOST_RESERVE = 1 / 16;

/** The bytes that can still be taken, in the heap and in further memories together, before the host runs out. */
export function availableMemory(): number {
  const free = freeHostMemory();
  if (free === Infinity) return free;
  // Memory that was used and freed is taken again at no cost to the host.
  const reusable = Math.min(heap.touchedBytes - heap.bytesInUse + spareBytes(), process.memoryUsage.rss());
  return Math.floor((1 - HOST_RESERVE) * (free + reusable));
}

/**
 * Gives the free pages of the heap back to the system: at once if it runs short, and otherwise when the program
 * returns to its event loop. Until then the next solve of a loop finds them touched.
 */
export function releaseFreePages(advise: NonNullable<Routine["advise"]>): void {
  heap.forgetFreePages((start, bytes) => advise(heap.memory, start, bytes, "unused"));
  afterThisTurn(() => heap.forgetFreePages((start, bytes) => advise(heap.memory, start, bytes, "discard")));
}

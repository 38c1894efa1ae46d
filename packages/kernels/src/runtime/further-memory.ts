// WebAssembly memories beside the heap, for data that does not fit in it or that should go back to the system.
import { MemoryError } from "../errors";
import { collectGarbage, type MemorySource } from "./attachments";
import { heap, PAGE } from "./heap";
import { afterThisTurn } from "./platform";
import { attach, detach } from "./pool";

/** A further memory that every thread can reach by `id`. */
export interface FurtherMemory {
  readonly id: number;
  readonly memory: WebAssembly.Memory;
}

/** Those that were released in this turn of the event loop. The next solve of a loop finds their pages touched. */
const spare: FurtherMemory[] = [];

const sizeOf = ({ memory }: FurtherMemory): number => memory.buffer.byteLength;

export const spareBytes = (): number => spare.reduce((sum, further) => sum + sizeOf(further), 0);

function dropSpare(): void {
  if (spare.length === 0) return;
  while (spare.length > 0) detach((spare.pop() as FurtherMemory).id);
  collectGarbage();
}

function create(bytes: number, code: Omit<MemorySource, "memory">, what: string): FurtherMemory {
  const pages = Math.ceil(bytes / PAGE);
  try {
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared: heap.shared });
    return { id: attach({ ...code, memory }), memory };
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new MemoryError(what, bytes, 0, "The system refused a further WebAssembly memory.");
  }
}

/** Memories of at least these sizes, which are not zeroed. Every call must name the same `code`. */
export function takeMemories(
  sizes: readonly number[],
  code: Omit<MemorySource, "memory">,
  what: string,
): FurtherMemory[] {
  const suit = sizes.length === spare.length && sizes.every((bytes, k) => bytes <= sizeOf(spare[k]));
  if (suit) return spare.splice(0);
  dropSpare();
  const taken: FurtherMemory[] = [];
  try {
    for (const bytes of sizes) taken.push(create(bytes, code, what));
  } catch (error) {
    releaseMemories(taken);
    throw error;
  }
  return taken;
}

/** Empties the list. Its memories go back to the system once the program returns to its event loop. */
export function releaseMemories(memories: FurtherMemory[]): void {
  if (memories.length === 0) return;
  dropSpare();
  spare.push(...memories.splice(0));
  afterThisTurn(dropSpare);
}

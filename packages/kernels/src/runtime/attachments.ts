// What a kernel can reach beyond the heap: further WebAssembly memories, and routines of the host. Every thread has
// its own connection to each, under the same number. assembly/attached.ts is the kernels' side.
import type { KernelFunction } from "./control";

/** What a program can tell the operating system about pages of a WebAssembly memory. */
export type PageAdvice = "huge" | "unused" | "discard";

/** A host routine, once it is connected to one thread. */
export interface Routine {
  readonly call: KernelFunction;
  /** "unused" lets the system take the pages if it needs them, and "discard" gives them back at once. */
  readonly advise?: (memory: WebAssembly.Memory, start: number, bytes: number, advice: PageAdvice) => void;
}

/** A routine as plain data, which can be sent to another thread. */
export interface RoutineSource {
  /** The text of a function `(data, heapMemory) => Routine` that refers to nothing outside itself. */
  readonly connect: string;
  readonly data: unknown;
}

/** A further memory, with the exported function `kernel` of `module` to run on it. */
export interface MemorySource {
  readonly memory: WebAssembly.Memory;
  readonly module: WebAssembly.Module;
  readonly kernel: string;
}

export type Attachment = RoutineSource | MemorySource;

/** Attaches something under a number, or with no `attachment` gives that number up. */
export interface AttachmentChange {
  readonly id: number;
  readonly attachment?: Attachment;
}

export const connectRoutine = ({ connect, data }: RoutineSource, heap: WebAssembly.Memory): Routine =>
  new Function(`return (${connect})`)()(data, heap);

/** One thread's connections. */
export class Connections {
  private readonly routines: (Routine | undefined)[] = [];
  private readonly memories: (WebAssembly.Memory | undefined)[] = [];
  private readonly heap: WebAssembly.Memory;
  /** All that a module imports but its memory. */
  readonly imports: WebAssembly.Imports;

  constructor(heap: WebAssembly.Memory, team: WebAssembly.ModuleImports) {
    const attached = {
      callAttached: (id: number, ...args: number[]): void => this.routine(id).call(...args),
      writeAttached: (id: number, to: number, from: number, bytes: number): void =>
        this.bytesOf(id, to, bytes).set(new Uint8Array(heap.buffer, from, bytes)),
      readAttached: (id: number, to: number, from: number, bytes: number): void =>
        new Uint8Array(heap.buffer, to, bytes).set(this.bytesOf(id, from, bytes)),
    };
    this.heap = heap;
    this.imports = { team, attached };
  }

  change({ id, attachment }: AttachmentChange): void {
    this.routines[id] = attachment && this.connect(attachment);
    this.memories[id] = attachment && "memory" in attachment ? attachment.memory : undefined;
  }

  routine(id: number): Routine {
    return this.routines[id] as Routine;
  }

  private connect(attachment: Attachment): Routine {
    if ("connect" in attachment) return connectRoutine(attachment, this.heap);
    const { memory, module, kernel } = attachment;
    const { exports } = new WebAssembly.Instance(module, { ...this.imports, env: { memory } });
    return { call: exports[kernel] as KernelFunction };
  }

  private bytesOf(id: number, start: number, length: number): Uint8Array {
    return new Uint8Array((this.memories[id] as WebAssembly.Memory).buffer, start, length);
  }
}

/**
 * Only the garbage collector frees a WebAssembly memory, and it does not count a shared one as a reason to run.
 * V8 does run it before it refuses an allocation. Other engines free the memory in their own time.
 */
export function collectGarbage(): void {
  try {
    new ArrayBuffer(2 ** 52);
  } catch {
    // No system has that much.
  }
}

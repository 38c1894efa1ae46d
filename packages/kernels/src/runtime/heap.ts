import { formatBytes, MemoryError } from "../errors";
import { addressSpace } from "./host";

export const PAGE = 65536;
const MAX_PAGES = 65536;
/** Allocations start on a cache line, and have at least SLACK readable bytes behind them. */
const ALIGNMENT = 64;
const SLACK = 16;

interface Gap {
  start: number;
  end: number;
}

/** With less than 64 MiB little could be solved. */
const LEAST_PAGES = 1024;
/** Under a limit on the address space the heap takes this share, and leaves the rest to arrays and threads. */
const ADDRESS_SHARE = 1 / 2;
/** What V8 reserves for a memory, so that the processor checks its bounds. */
const GUARDED_BYTES = 10 * 2 ** 30;

function refuseMemory(limit: number, free: number): never {
  const cause =
    limit === Infinity
      ? "The system refused the address space."
      : `The address space is limited to ${formatBytes(limit)} (ulimit -v). Raise that limit, or set ` +
        "NODE_OPTIONS=--disable-wasm-trap-handler, with which Node reserves only what it may use.";
  throw new MemoryError("Reserving a WebAssembly memory", GUARDED_BYTES, limit === Infinity ? 0 : free, cause);
}

function createMemory(): { memory: WebAssembly.Memory; pages: number } {
  const { limit, free } = addressSpace();
  const most = Math.min(Math.max(Math.floor((ADDRESS_SHARE * free) / PAGE), LEAST_PAGES), MAX_PAGES);
  // A phone may refuse to reserve 4 GiB of address space, and accept less.
  for (let pages = most; pages >= LEAST_PAGES; pages = Math.floor(pages / 2)) {
    try {
      const shared = typeof SharedArrayBuffer === "function";
      return { memory: new WebAssembly.Memory({ initial: 16, maximum: pages, shared }), pages };
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
  }
  return refuseMemory(limit, free);
}

/**
 * The one WebAssembly memory that all kernels and threads share, with a first-fit allocator.
 * Only the calling thread allocates. An address is a plain number below 2³².
 *
 * A typed view can go stale at the next allocation, so take views after allocating and do not keep them.
 */
class Heap {
  /** @internal Is told of each allocation and release, in a build with bounds checks. */
  observer: ((address: number, bytes: number, live: boolean) => void) | undefined;
  private created: WebAssembly.Memory | undefined;
  /** Ascending and never adjacent. */
  private readonly gaps: Gap[] = [];
  private mostPages = 0;
  private readonly sizes = new Map<number, number>();
  private used = 0;
  private touched = 0;
  private top = PAGE;
  private buffer: ArrayBufferLike = new ArrayBuffer(0);

  get memory(): WebAssembly.Memory {
    if (this.created === undefined) {
      const { memory, pages } = createMemory();
      this.created = memory;
      this.buffer = memory.buffer;
      // The first and last page stay unused: no address is 0, and no end address wraps around.
      this.mostPages = pages - 1;
      this.gaps.push({ start: PAGE, end: this.mostPages * PAGE });
    }
    return this.created;
  }

  /** Whether worker threads can see this memory. */
  get shared(): boolean {
    return !(this.memory.buffer instanceof ArrayBuffer);
  }

  /** Bytes in live allocations. */
  get bytesInUse(): number {
    return this.used;
  }

  /** Bytes that the memory has grown to. */
  get size(): number {
    return this.buffer.byteLength;
  }

  /** The end of the highest allocation so far. Nothing beyond it has been touched, or its pages were given back. */
  get highWater(): number {
    return this.top;
  }

  /** @internal The bytes that the memory can grow to. */
  get capacity(): number {
    void this.memory;
    return this.mostPages * PAGE;
  }

  /** @internal About how many bytes have pages of the host behind them, whether they are in use or free. */
  get touchedBytes(): number {
    return this.touched;
  }

  /** @internal The bytes that each live allocation takes, by its address. */
  get allocations(): ReadonlyMap<number, number> {
    return this.sizes;
  }

  /** The largest single allocation that would succeed. */
  get bytesAvailable(): number {
    void this.memory;
    return this.gaps.reduce((most, gap) => Math.max(most, gap.end - gap.start - ALIGNMENT), 0);
  }

  /** Takes `bytes` of memory, which is not zeroed. `what` names the purpose in a MemoryError. */
  allocate(bytes: number, what = "The solver"): number {
    void this.memory;
    const size = Math.ceil((bytes + SLACK) / ALIGNMENT) * ALIGNMENT;
    const index = this.gaps.findIndex((gap) => gap.end - gap.start >= size);
    if (index < 0) throw new MemoryError(what, bytes, this.bytesAvailable);
    const gap = this.gaps[index];
    const address = gap.start;
    if (!this.growTo(address + size)) throw new MemoryError(what, bytes, Math.max(this.size - address, 0));
    gap.start += size;
    if (gap.start === gap.end) this.gaps.splice(index, 1);
    this.sizes.set(address, size);
    this.observer?.(address, bytes, true);
    this.used += size;
    this.touched = Math.max(this.touched, this.used);
    this.top = Math.max(this.top, address + size);
    return address;
  }

  free(address: number): void {
    const size = this.sizes.get(address);
    if (size === undefined) throw new RangeError(`Address ${address} is not allocated.`);
    this.sizes.delete(address);
    this.observer?.(address, size, false);
    this.used -= size;
    const { gaps } = this;
    const freed = { start: address, end: address + size };
    let from = gaps.findLastIndex((gap) => gap.start < address) + 1;
    let to = from;
    if (gaps[to]?.start === freed.end) freed.end = gaps[to++].end;
    if (from > 0 && gaps[from - 1].end === freed.start) freed.start = gaps[--from].start;
    gaps.splice(from, to - from, freed);
  }

  /** @internal Hands every run of whole free pages to `release`, which may lose their contents. */
  forgetFreePages(release: (start: number, bytes: number) => void): void {
    for (const gap of this.gaps) {
      const start = Math.ceil(gap.start / PAGE) * PAGE;
      const end = Math.min(Math.floor(gap.end / PAGE) * PAGE, this.size);
      if (start < end) release(start, end - start);
    }
    this.touched = this.used;
    const last = this.gaps.at(-1);
    if (last?.end === this.capacity) this.top = last.start;
  }

  f64(address: number, length: number): Float64Array {
    return new Float64Array(this.buffer, address, length);
  }

  f32(address: number, length: number): Float32Array {
    return new Float32Array(this.buffer, address, length);
  }

  i32(address: number, length: number): Int32Array {
    return new Int32Array(this.buffer, address, length);
  }

  u16(address: number, length: number): Uint16Array {
    return new Uint16Array(this.buffer, address, length);
  }

  u8(address: number, length: number): Uint8Array {
    return new Uint8Array(this.buffer, address, length);
  }

  /** Makes the addresses below `end` valid. False if the system refuses. */
  growTo(end: number): boolean {
    const { memory } = this;
    const pages = this.size / PAGE;
    const needed = Math.ceil(end / PAGE);
    if (needed <= pages) return true;
    // Growing is slow and untouched pages cost nothing, so ask for more than is needed first.
    for (const target of [Math.min(2 * needed, this.mostPages), needed]) {
      try {
        memory.grow(target - pages);
        this.buffer = memory.buffer;
        return true;
      } catch (error) {
        if (!(error instanceof RangeError)) throw error;
      }
    }
    return false;
  }
}

export const heap: Heap = /* @__PURE__ */ new Heap();

/** Allocations that are released together. */
export class Arena {
  private readonly addresses: number[] = [];

  /** Takes `bytes` of memory, which is not zeroed. */
  allocate(bytes: number, what?: string): number {
    const address = heap.allocate(bytes, what);
    this.addresses.push(address);
    return address;
  }

  zeros(bytes: number, what?: string): number {
    const address = this.allocate(bytes, what);
    // Eight bytes at a time: filling shared memory is a plain loop, and the slack covers the rounding.
    heap.f64(address, Math.ceil(bytes / 8)).fill(0);
    return address;
  }

  /** Copies an array in, and returns its address. */
  copy(array: ArrayBufferView, what?: string): number {
    const address = this.allocate(array.byteLength, what);
    heap.u8(address, array.byteLength).set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength));
    return address;
  }

  /** @internal Takes over the allocations of another arena. */
  adopt(other: Arena): void {
    this.addresses.push(...other.addresses.splice(0));
  }

  dispose(): void {
    for (const address of this.addresses.splice(0).reverse()) heap.free(address);
  }
}

/** Runs `work` with an arena that is released however it ends. */
export function withArena<Result>(work: (arena: Arena) => Result): Result {
  const arena = new Arena();
  try {
    return work(arena);
  } finally {
    arena.dispose();
  }
}

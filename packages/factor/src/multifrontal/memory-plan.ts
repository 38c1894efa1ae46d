import { CsrMatrix, check, formatBytes, MemoryError } from "@spal/kernels";
import { type Arena, availableMemory, type HeapMatrix, heap, withArena } from "@spal/kernels/wasm";
import type { Analysis } from "../symbolic/analysis";
import { ArraySizes, aligned, taken } from "./array-sizes";
import { connectBackend, type DenseWork } from "./backend";
import { type Job, planJob } from "./job";
import { numeric, RECORD_BYTES } from "./module";
import { type FactorOptions, type MemorySettings, readOptions } from "./options";
import { FURTHER_MEMORY_BYTES, placementsFor } from "./placement";

/** Each part of the rows has a counter for every column, so more of them cost more than they save. */
const MOST_PARTS = 4;
/** If it can, a factor leaves room in the heap for so many vectors, which is what a Krylov method on it takes. */
const VECTORS_OF_A_SOLVE = 100;
/** Asking the host takes longer than a smaller factorization, which is no threat to it. */
const LEAST_CHECKED_BYTES = 2 ** 24;

type Sparse = CsrMatrix | HeapMatrix;

/** The places within a lane, as assembly/multifrontal/right-hand-sides.ts describes it, and its size. */
interface Lane {
  readonly updatesAt: number;
  readonly threadsAt: number;
  readonly threadBytes: number;
  readonly bytes: number;
}

/** The schedules of a factorization and the sizes of all its arrays. Making it takes about 100 bytes a front. */
export class MemoryPlan {
  /** The Tree record. */
  readonly tree: number;
  readonly denseWork: DenseWork;
  readonly factorization: Job;
  readonly solve: Job;
  readonly borderEntries: number;
  readonly parts: number;
  readonly numberBytes: number;
  readonly threadBytes: number;
  /** What one right-hand side needs during a solve. */
  readonly lane: Lane;
  /** The arrays, with the fronts placed as the heap allows. */
  readonly arrays: ReturnType<MemoryPlan["sizeArrays"]>;
  /** What the plan itself has taken. */
  readonly ownBytes: number;

  private readonly size: number;
  private readonly fronts: number;
  private readonly settings: MemorySettings;

  /** A is the first matrix to be factored, if that is known. */
  constructor(analysis: Analysis, settings: MemorySettings, owner: Arena, A?: Sparse) {
    const wasm = numeric.exports;
    const { size } = analysis;
    const { fronts, firstPivot, parent, borderStart } = analysis.tree;
    const before = heap.bytesInUse;
    const { tree, nodes } = new ArraySizes({ tree: RECORD_BYTES, nodes: fronts * wasm.nodeBytes() }).allocate(owner);
    this.size = size;
    this.fronts = fronts;
    this.settings = settings;
    this.tree = tree;
    this.numberBytes = settings.precision === "single" ? 4 : 8;
    this.denseWork = connectBackend(settings.backend);
    wasm.buildTree(tree, nodes, size, fronts, firstPivot, parent, borderStart);
    wasm.chooseBlockedFronts(tree, this.denseWork.leastOrder, this.denseWork.leastWork, this.denseWork.speedup);
    this.solve = planJob(tree, fronts, true, settings.threads, owner);
    this.lane = this.planLane();
    // This comes last, since the fronts remember their tasks of the schedule that was made last.
    this.factorization = planJob(tree, fronts, false, settings.threads, owner);
    this.ownBytes = heap.bytesInUse - before;
    this.borderEntries = heap.i32(borderStart, fronts + 1)[fronts];
    this.parts = Math.min(this.factorization.threads, MOST_PARTS);
    this.threadBytes = aligned(wasm.threadBytes(tree));

    this.arrays = this.sizeArrays(Infinity);
    const { lower, upper } = this.arrays.lasting.sizes;
    const room = heap.bytesAvailable - VECTORS_OF_A_SOLVE * 8 * size;
    for (const leastBytes of placementsFor(lower + upper, this.denseWork.advise !== undefined, settings.memorySize)) {
      if (leastBytes < Infinity) this.arrays = this.sizeArrays(leastBytes);
      const { sizes } = this.arrays.lasting;
      const withinSize = sizes.lower + sizes.upper <= (settings.memorySize ?? Infinity);
      if (withinSize && this.peakBytes(A) - this.furtherBytes <= room) break;
    }
  }

  get furtherBytes(): number {
    return this.arrays.furtherSizes.reduce((sum, bytes) => sum + bytes, 0);
  }

  get lastingBytes(): number {
    return this.ownBytes + this.arrays.lasting.bytes + this.furtherBytes;
  }

  /** Whether the entries below the diagonal wait for their fronts in arrays of their own. */
  get deliversApart(): boolean {
    return this.furtherBytes > 0 && !this.settings.symmetric;
  }

  /** The most bytes in use at once, with the copy of A that is made unless it is on the heap. */
  peakBytes(A?: Sparse): number {
    const copy = A instanceof CsrMatrix ? [A.rowStart, A.column, A.value] : [];
    // Half of the entries of a matrix with a symmetric pattern are below the diagonal. Each has a value and a row.
    const delivered = this.deliversApart ? 2 * taken(((A?.entries ?? 0) / 2) * this.numberBytes) : 0;
    const own = this.lastingBytes + this.arrays.passing.bytes + delivered;
    return copy.reduce((sum, array) => sum + taken(array.byteLength), own);
  }

  /** Throws unless the caller's limit, the heap and the host all have room for the first factorization. */
  checkRoom(A: Sparse | undefined, memoryLimit: number): void {
    const needed = this.peakBytes(A);
    const { furtherBytes } = this;
    const heapRoom = heap.bytesAvailable + this.ownBytes;
    const refuse = (available: number, cause?: string): never => {
      throw new MemoryError("The factorization", needed, available, cause);
    };
    if (needed > memoryLimit) refuse(Math.min(memoryLimit, heapRoom + furtherBytes));
    if (needed > heapRoom + furtherBytes) {
      const cause =
        `Its unfinished fronts take ${formatBytes(needed - furtherBytes)} at once, and must share one WebAssembly ` +
        `memory, which has ${formatBytes(heapRoom)} left.`;
      refuse(heapRoom + furtherBytes, furtherBytes > 0 ? cause : undefined);
    }
    const hostRoom = needed < LEAST_CHECKED_BYTES ? Infinity : availableMemory();
    if (needed > hostRoom) refuse(hostRoom, "That is what the machine, or its container, has free.");
  }

  private planLane(): Lane {
    const { tree, numberBytes, solve } = this;
    const updatesAt = aligned(64 + this.size * numberBytes);
    const threadsAt = updatesAt + aligned(numeric.exports.planUpdates(tree, solve.schedule) * numberBytes);
    const threadBytes = aligned(numeric.exports.solveVectorBytes(tree, numberBytes));
    return { updatesAt, threadsAt, threadBytes, bytes: threadsAt + solve.threads * threadBytes };
  }

  /** Gives the fronts their places. Those with `leastBytes` or more in L go to further memories. */
  private placeFronts(leastBytes: number) {
    const wasm = numeric.exports;
    const { tree, numberBytes } = this;
    const { symmetric, memorySize = FURTHER_MEMORY_BYTES } = this.settings;
    return withArena((arena) => {
      const [sizes, ends] = [RECORD_BYTES, 8 * (1 + (leastBytes < Infinity ? this.fronts : 0))].map((bytes) =>
        arena.allocate(bytes, "The factorization"),
      );
      const vectors = this.solve.threads * wasm.mostLanes() * this.lane.threadBytes;
      const count = wasm.placeStrips(tree, numberBytes, Number(symmetric), leastBytes, vectors, memorySize, ends);
      wasm.planWorkspace(tree, this.factorization.schedule, numberBytes, Number(symmetric), sizes);
      const [triangle, ...furtherSizes] = heap.f64(ends, 1 + count);
      const [keptBlocks, topStacks, subtreeStacks] = heap.f64(sizes, 3);
      return { triangle, furtherSizes, keptBlocks, topStacks, subtreeStacks };
    });
  }

  private sizeArrays(leastBytes: number) {
    const wasm = numeric.exports;
    const { size, borderEntries } = this;
    const { symmetric } = this.settings;
    const { threads } = this.factorization;
    const { triangle, furtherSizes, keptBlocks, topStacks, subtreeStacks } = this.placeFronts(leastBytes);
    const topStackBytes = aligned(Math.max(topStacks, subtreeStacks));
    const subtreeStackBytes = aligned(subtreeStacks);
    const packs = Number(this.denseWork.routine === 0);
    const bufferBytes = aligned(
      this.numberBytes * wasm.bufferEntries(this.tree, packs, Number(furtherSizes.length > 0)),
    );
    /** What the factorization keeps in the heap. */
    const lasting = new ArraySizes({
      factor: RECORD_BYTES,
      rhs: RECORD_BYTES,
      memories: 4 * (1 + furtherSizes.length),
      order: 4 * size,
      position: 4 * size,
      border: 4 * borderEntries,
      // It is read four entries at a time.
      relative: 4 * (borderEntries + 3),
      rowScale: 8 * size,
      columnScale: 8 * size,
      shift: 8 * size,
      vector: 8 * size,
      lane: this.lane.bytes,
      exchanges: size * wasm.exchangeBytes(),
      lower: triangle,
      upper: symmetric ? 0 : triangle,
    });
    /** What it needs only while it factors. */
    const passing = new ArraySizes({
      source: RECORD_BYTES,
      sharedStep: RECORD_BYTES,
      threads: threads * this.threadBytes,
      buffers: threads * bufferBytes,
      cursors: symmetric ? 0 : aligned(4 * size) * this.parts,
      keptBlocks,
      stacks: topStackBytes + (threads - 1) * subtreeStackBytes,
      // Where the vectors of a refactorization wait until its input is known to be good.
      rowScale: 8 * size,
      columnScale: 8 * size,
      shift: 8 * size,
    });
    return { lasting, passing, furtherSizes, topStackBytes, subtreeStackBytes, bufferBytes };
  }
}

export function checkAnalysis(analysis: Analysis): void {
  if (typeof analysis?.tree?.fronts !== "number") check.refuse("analysis", "the result of analyse", analysis);
}

/**
 * The most bytes that `factor` takes at once with these options. While it runs, it also holds a copy of a matrix
 * that is not on the heap; give that matrix to have it counted.
 */
export function predictMemory(analysis: Analysis, options: FactorOptions = {}, A?: CsrMatrix | HeapMatrix): number {
  checkAnalysis(analysis);
  const settings = readOptions(options, analysis.size);
  return withArena((arena) => new MemoryPlan(analysis, settings, arena, A).peakBytes(A));
}

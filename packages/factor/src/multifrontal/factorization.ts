import { CsrMatrix, check, InputError, MemoryError } from "@spal/kernels";
import { type Arena, copyToHeap, type HeapMatrix, heap, runTeam, withArena } from "@spal/kernels/wasm";
import type { Analysis } from "../symbolic/analysis";
import { ArraySizes } from "./array-sizes";
import { FactorMemory } from "./factor-memory";
import { checkAnalysis, MemoryPlan } from "./memory-plan";
import { numeric, RECORD_BYTES } from "./module";
import { NumericPhase, type PivotCounts, type Storage } from "./numeric-phase";
import { checkVector, type FactorOptions, type Precision, readOptions, type Settings, VECTORS } from "./options";

/** The f64[size] at an address of the heap. */
export interface HeapVector {
  readonly address: number;
}

/** The triangular factors of F = diag(rowScale)·A·diag(columnScale) + diag(shift). It outlives its analysis. */
export interface Factorization {
  readonly size: number;
  readonly precision: Precision;
  readonly symmetric: boolean;
  /** The memory that it holds. */
  readonly bytes: number;
  readonly perturbedPivots: number;
  /** If F is symmetric and no pivot was perturbed, this is the number of its negative eigenvalues. */
  readonly negativePivots: number;
  /** columnScale·F⁻¹·rowScale·b, which is A⁻¹·b if there is no shift. */
  solve(b: Float64Array): Float64Array;
  /** rowScale·F⁻ᵀ·columnScale·b, which is A⁻ᵀ·b if there is no shift. */
  solveTransposed(b: Float64Array): Float64Array;
  /** The same as `solve` on each column, bit for bit, but faster. */
  solveMany(columns: readonly Float64Array[]): Float64Array[];
  /** The same as `solveTransposed` on each column. */
  solveManyTransposed(columns: readonly Float64Array[]): Float64Array[];
  /** `solve` on the heap, with no allocation. b and x may be the same. */
  apply(b: HeapVector, x: HeapVector): void;
  /** `solveTransposed` on the heap, in the same way. */
  applyTranspose(b: HeapVector, x: HeapVector): void;
  /** @internal The pivot of each column of F. In a symmetric front that was pivoted, they come in any order. */
  pivots(): Float64Array;
  /**
   * Factors another matrix that fits the analysis, in the same memory. An option that is left out keeps its value;
   * `precision`, `symmetric`, `threads` and `backend` cannot change, and `onProgress` is not kept.
   * If the input is refused, the old factor stays.
   */
  refactor(A: CsrMatrix | HeapMatrix, options?: FactorOptions): void;
  /** Releases the memory. A second call does nothing. */
  dispose(): void;
}

class Multifrontal implements Factorization {
  readonly size: number;
  readonly precision: Precision;
  readonly symmetric: boolean;
  readonly bytes: number;
  perturbedPivots = 0;
  negativePivots = 0;

  private readonly plan: MemoryPlan;
  private readonly storage: Storage;
  private readonly owner: FactorMemory;
  private settings: Settings;
  /** Why there is no factor to solve with, if there is none. */
  private unusable: string | undefined;
  private disposed = false;
  /** Of the last pattern that was factored, which is known to fit. */
  private fingerprint = 0n;

  constructor(A: CsrMatrix | HeapMatrix, analysis: Analysis, options: FactorOptions, owner: FactorMemory) {
    const { size, tree } = analysis;
    const settings = readOptions(options, size);
    const plan = new MemoryPlan(analysis, settings, owner.arena, A);
    plan.checkRoom(A, settings.memoryLimit);
    const storage = owner.allocate(plan);
    this.size = size;
    this.precision = settings.precision;
    this.symmetric = settings.symmetric;
    this.bytes = plan.lastingBytes;
    this.plan = plan;
    this.storage = storage;
    this.owner = owner;
    this.settings = settings;

    const { factor, order, position, border, lower, upper, memories, exchanges, rowScale, columnScale } = storage;
    heap.i32(order, size).set(heap.i32(tree.order, size));
    heap.i32(position, size).set(heap.i32(tree.position, size));
    heap.i32(border, plan.borderEntries).set(heap.i32(tree.border, plan.borderEntries));
    numeric.exports.setIndices(plan.tree, order, position, border, storage.relative);
    const [single, symmetric] = [Number(this.precision === "single"), Number(this.symmetric)];
    numeric.exports.setFactor(
      factor,
      plan.tree,
      single,
      symmetric,
      lower,
      symmetric ? lower : upper,
      memories,
      exchanges,
      rowScale,
      columnScale,
    );
    this.setLanes(storage.rhs, storage.lane);
    for (const name of VECTORS) {
      if (options[name] === undefined) heap.f64(storage[name], size).fill(name === "shift" ? 0 : 1);
      else heap.f64(storage[name], size).set(options[name]);
    }
    withArena((arena) => {
      this.eliminate(
        new NumericPhase(onHeap(A, arena), plan, storage, plan.arrays.passing.allocate(arena), settings),
        arena,
      );
    });
  }

  refactor(A: CsrMatrix | HeapMatrix, options: FactorOptions = {}): void {
    if (this.disposed) this.checkUsable();
    checkMatrix(A, this.size);
    const { plan, storage, size } = this;
    const settings = readOptions(options, size, this.settings);
    const needed = plan.peakBytes(A);
    if (needed > settings.memoryLimit) throw new MemoryError("The factorization", needed, settings.memoryLimit);
    const given = VECTORS.filter((name) => options[name] !== undefined);
    withArena((arena) => {
      const memory = plan.arrays.passing.allocate(arena);
      const staged = { ...storage };
      for (const name of given) {
        staged[name] = memory[name];
        heap.f64(memory[name], size).set(options[name] as Float64Array);
      }
      const phase = new NumericPhase(onHeap(A, arena), plan, staged, memory, settings);
      if (phase.fingerprint !== this.fingerprint) phase.checkFit();
      for (const name of given) heap.f64(storage[name], size).set(heap.f64(staged[name], size));
      this.settings = settings;
      this.eliminate(phase, arena);
    });
  }

  solve(b: Float64Array): Float64Array {
    return this.solveOne(b, false);
  }

  solveTransposed(b: Float64Array): Float64Array {
    return this.solveOne(b, true);
  }

  solveMany(columns: readonly Float64Array[]): Float64Array[] {
    return this.solveEach(columns, false);
  }

  solveManyTransposed(columns: readonly Float64Array[]): Float64Array[] {
    return this.solveEach(columns, true);
  }

  apply(b: HeapVector, x: HeapVector): void {
    this.checkUsable();
    this.substitute(this.storage.rhs, 1, this.addressOf("b", b), this.addressOf("x", x), false);
  }

  applyTranspose(b: HeapVector, x: HeapVector): void {
    this.checkUsable();
    this.substitute(this.storage.rhs, 1, this.addressOf("b", b), this.addressOf("x", x), true);
  }

  pivots(): Float64Array {
    this.checkUsable();
    const { rhs, vector } = this.storage;
    numeric.exports.readPivots(rhs, vector);
    return heap.f64(vector, this.size).slice();
  }

  dispose(): void {
    this.disposed = true;
    this.unusable = "The factorization has been disposed.";
    this.owner.dispose();
  }

  private solveOne(b: Float64Array, transposed: boolean): Float64Array {
    this.checkUsable();
    const { rhs, vector } = this.storage;
    this.load("b", b, vector);
    this.substitute(rhs, 1, vector, vector, transposed);
    return heap.f64(vector, this.size).slice();
  }

  private solveEach(columns: readonly Float64Array[], transposed: boolean): Float64Array[] {
    this.checkUsable();
    if (!Array.isArray(columns)) check.refuse("columns", "an array of Float64Arrays", columns);
    const { size } = this;
    const width = Math.min(columns.length, numeric.exports.mostLanes());
    return withArena((arena) => {
      const sizes = { rhs: RECORD_BYTES, vectors: 8 * size * width, lanes: this.plan.lane.bytes * width };
      const { rhs, vectors, lanes } = new ArraySizes(sizes).allocate(arena);
      this.setLanes(rhs, lanes);
      const solutions: Float64Array[] = [];
      for (let first = 0; first < columns.length; first += width) {
        const count = Math.min(width, columns.length - first);
        for (let k = 0; k < count; k++) this.load(`columns[${first + k}]`, columns[first + k], vectors + 8 * size * k);
        this.substitute(rhs, count, vectors, vectors, transposed);
        for (let k = 0; k < count; k++) solutions.push(heap.f64(vectors + 8 * size * k, size).slice());
      }
      return solutions;
    });
  }

  private eliminate(phase: NumericPhase, arena: Arena): void {
    this.unusable = "The last refactor did not finish. Call it again.";
    Object.assign<PivotCounts, PivotCounts>(this, phase.run(arena));
    this.fingerprint = phase.fingerprint;
    this.unusable = undefined;
  }

  private checkUsable(): void {
    if (this.unusable !== undefined) throw new InputError("factorization", this.unusable);
  }

  private addressOf(name: string, vector: HeapVector): number {
    const address = vector?.address;
    if (!(address > 0 && address % 8 === 0 && address + 8 * this.size <= heap.size)) {
      check.refuse(name, "a vector on the heap", vector);
    }
    return address;
  }

  private load(name: string, b: Float64Array, address: number): void {
    checkVector(name, b, this.size);
    check.finiteArray(name, b);
    heap.f64(address, this.size).set(b);
  }

  private setLanes(rhs: number, lanes: number): void {
    const { bytes, updatesAt, threadsAt, threadBytes } = this.plan.lane;
    numeric.exports.setLanes(rhs, this.storage.factor, lanes, bytes, updatesAt, threadsAt, threadBytes);
  }

  private substitute(rhs: number, count: number, b: number, x: number, transposed: boolean): void {
    const { schedule, team, cost } = this.plan.solve;
    numeric.exports.startSolve(rhs, schedule, count, b, x, Number(transposed));
    runTeam(team, cost * count, { kernel: numeric.kernels.solveTree, args: [rhs, schedule] });
  }
}

const onHeap = (A: CsrMatrix | HeapMatrix, arena: Arena): HeapMatrix =>
  A instanceof CsrMatrix ? copyToHeap(A, arena) : A;

function checkMatrix(A: CsrMatrix | HeapMatrix, size: number): void {
  if (!(A instanceof CsrMatrix) && typeof A?.rowStart !== "number") check.refuse("A", "a CsrMatrix", A);
  if (A.rows !== size || A.columns !== size) {
    throw new InputError("A", `A must be ${size}×${size} like the analysed matrix, but is ${A.rows}×${A.columns}.`);
  }
}

/**
 * Factors F = diag(rowScale)·A·diag(columnScale) + diag(shift) as L·U, or as L·D·Lᵀ if it is symmetric. A may have
 * any pattern that fits in the fronts of the analysis. The result does not depend on the number of threads.
 */
export function factor(A: CsrMatrix | HeapMatrix, analysis: Analysis, options: FactorOptions = {}): Factorization {
  checkAnalysis(analysis);
  checkMatrix(A, analysis.size);
  const owner = new FactorMemory();
  try {
    return new Multifrontal(A, analysis, options, owner);
  } catch (error) {
    owner.dispose();
    throw error;
  }
}

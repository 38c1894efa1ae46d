import { CsrMatrix, check, InputError, MemoryError } from "@spal/kernels";
import { copyToHeap, type HeapMatrix, heap, inRanges, runBlocks, withArena } from "@spal/kernels/wasm";
import { type Factorization, factor, type HeapVector } from "../multifrontal/factorization";
import { checkVector, type FactorOptions, type Precision, readOptions, type Settings } from "../multifrontal/options";
import type { Analysis } from "../symbolic/analysis";
import type { Condensation, CondensedAnalysis } from "./analyse";
import { Elimination } from "./elimination";
import { ENTRY_COST, PURPOSE, wasm } from "./module";

/** The leaves are always eliminated in double precision. The options of precision and pivoting go to the complement. */
class Condensed implements Factorization {
  readonly size: number;
  readonly precision: Precision;
  readonly symmetric: boolean;
  private settings: Settings;
  private eliminated: Elimination;
  private rest!: Factorization;
  private disposed = false;

  constructor(A: HeapMatrix, condensed: Condensation, options: FactorOptions) {
    this.size = A.rows;
    this.settings = readOptions(options, A.rows);
    this.precision = this.settings.precision;
    this.symmetric = this.settings.symmetric;
    const first = condensed.first?.isFor(A, options) ? condensed.first : undefined;
    if (first === undefined) condensed.first?.dispose();
    condensed.first = undefined;
    this.eliminated = first ?? new Elimination(A, condensed.leaves, options, this.settings.threads);
    factorRest(this.eliminated, options, this.settings, (S, forS) => {
      this.rest = factorCondensed(S, condensed.rest, forS);
    });
  }

  get bytes(): number {
    return this.eliminated.bytes + this.rest.bytes;
  }

  get perturbedPivots(): number {
    return this.eliminated.split.perturbedPivots + this.rest.perturbedPivots;
  }

  get negativePivots(): number {
    return this.eliminated.split.negativePivots + this.rest.negativePivots;
  }

  refactor(A: CsrMatrix | HeapMatrix, options: FactorOptions = {}): void {
    this.checkUsable();
    const { size, eliminated } = this;
    if (A?.rows !== size || A.columns !== size) check.refuse("A", `a ${size}×${size} matrix like the analysed one`, A);
    const settings = readOptions(options, size, this.settings);
    const [rowScale, columnScale, shift] = (["rowScale", "columnScale", "shift"] as const).map(
      (name) => options[name] ?? heap.f64(eliminated.split[name], size).slice(),
    );
    const all = { ...options, rowScale, columnScale, shift, symmetric: this.symmetric };
    const next = onHeap(A, (matrix) => new Elimination(matrix, eliminated.split.leaves, all, settings.threads));
    factorRest(next, options, settings, (S, forS) => this.rest.refactor(S, forS));
    this.eliminated = next;
    this.settings = settings;
    eliminated.dispose();
  }

  solve(b: Float64Array): Float64Array {
    return this.solveArray("b", b, false);
  }

  solveTransposed(b: Float64Array): Float64Array {
    return this.solveArray("b", b, true);
  }

  solveMany(columns: readonly Float64Array[]): Float64Array[] {
    return columns.map((b, k) => this.solveArray(`columns[${k}]`, b, false));
  }

  solveManyTransposed(columns: readonly Float64Array[]): Float64Array[] {
    return columns.map((b, k) => this.solveArray(`columns[${k}]`, b, true));
  }

  apply(b: HeapVector, x: HeapVector): void {
    this.substitute(b.address, x.address, false);
  }

  applyTranspose(b: HeapVector, x: HeapVector): void {
    this.substitute(b.address, x.address, true);
  }

  pivots(): Float64Array {
    const later = this.rest.pivots();
    const { leaves, inversePivot } = this.eliminated.split;
    const { rowScale, columnScale } = this.eliminated.balance;
    const inverses = heap.f64(inversePivot, leaves.count);
    return Float64Array.from(heap.i32(leaves.place, this.size), (place) =>
      place < 0 ? 1 / inverses[~place] : later[place] / rowScale[place] / columnScale[place],
    );
  }

  dispose(): void {
    this.disposed = true;
    this.eliminated.dispose();
    this.rest.dispose();
  }

  private checkUsable(): void {
    if (this.disposed) throw new InputError("factorization", "The factorization has been disposed.");
  }

  private solveArray(name: string, b: Float64Array, transposed: boolean): Float64Array {
    checkVector(name, b, this.size);
    check.finiteArray(name, b);
    return withArena((arena) => {
      const x = arena.copy(b, PURPOSE);
      this.substitute(x, x, transposed);
      return heap.f64(x, this.size).slice();
    });
  }

  private substitute(b: number, x: number, transposed: boolean): void {
    this.checkUsable();
    const { forward, forwardKept, backwardKept } = wasm.exports;
    const { split } = this.eliminated;
    const y = { address: this.eliminated.y };
    const { record, leaves } = split;
    const [lower, upper] = transposed ? [split.upper, split.lower] : [split.lower, split.upper];
    const [before, after] = transposed ? [split.columnScale, split.rowScale] : [split.rowScale, split.columnScale];
    forwardKept(0, leaves.kept, record, before, b, y.address);
    inRanges(leaves.count, (first, last) => forward(first, last, record, lower, before, b, x, y.address));
    if (transposed) this.rest.applyTranspose(y, y);
    else this.rest.apply(y, y);
    const backward = { kernel: wasm.kernels.backward, args: [record, upper, after, x, y.address] };
    runBlocks(this.settings.threads, leaves.count, (ENTRY_COST * leaves.entries) / 2, [backward]);
    backwardKept(0, leaves.kept, record, after, x, y.address);
  }
}

/** Hands the complement to `use`, with the options under which it is to be factored. If that fails, frees everything. */
function factorRest(
  eliminated: Elimination,
  options: FactorOptions,
  { memoryLimit }: Settings,
  use: (S: HeapMatrix, options: FactorOptions) => void,
): void {
  const { S, peakBytes, balance } = eliminated;
  try {
    if (peakBytes >= memoryLimit) throw new MemoryError(PURPOSE, peakBytes, memoryLimit);
    const left = memoryLimit < Infinity ? { memoryLimit: memoryLimit - peakBytes } : {};
    const { rowScale, columnScale } = balance;
    use(S, { ...options, ...left, rowScale, columnScale, shift: undefined });
  } catch (error) {
    eliminated.dispose();
    throw error;
  }
  eliminated.dropComplement();
}

const onHeap = <Result>(A: CsrMatrix | HeapMatrix, use: (A: HeapMatrix) => Result): Result =>
  A instanceof CsrMatrix ? withArena((arena) => use(copyToHeap(A, arena))) : use(A);

/** Like `factor`, for the result of `analyseCondensed` or of `analyse`. */
export function factorCondensed(
  A: CsrMatrix | HeapMatrix,
  analysis: CondensedAnalysis,
  options: FactorOptions = {},
): Factorization {
  const { condensed } = analysis;
  if (condensed === undefined) return factor(A, analysis as Analysis, options);
  if (A.rows !== analysis.size) check.refuse("A", `a matrix of order ${analysis.size} like the analysed one`, A);
  return onHeap(A, (matrix) => new Condensed(matrix, condensed, options));
}

// Sparse LU with partial pivoting (Gilbert and Peierls, 1988), row by row and in double-double arithmetic. It is some
// hundred times slower than the multifrontal factor, and serves matrices on which that fails: it needs no shift, and
// its pivots show which rows depend on others.
import type { CsrMatrix } from "@spal/kernels";
import type { Scaling } from "../scaling/equilibrate";
import { DoubleDoubles } from "./double-double";
import { ENTRY_BYTES, SparseRows } from "./sparse-rows";

export interface PivotedOptions extends Scaling {
  /** The order of the rows. A row's diagonal entry is its pivot if that is large enough. */
  readonly order: Int32Array;
  /** Rows and columns to leave out. */
  readonly without?: { readonly rows: readonly number[]; readonly columns: readonly number[] };
  /** It gives up beyond these. */
  readonly mostOperations: number;
  readonly mostBytes: number;
  /** As for `factor`, with the fraction of the rows. */
  readonly onProgress?: (fraction: number) => void;
}

/** The least fraction of its row's largest entry for a diagonal pivot. The extra digits absorb the growth. */
const THRESHOLD = 1e-4;

/** An entry that cancels to this fraction of its terms is zero. A row with nothing else is left out. */
const CANCELLED = 1e-27;

/** These take about a tenth of a second. */
const OPERATIONS_PER_REPORT = 3e7;

const nearestPowerOfTwo = (scale: number): number => 2 ** Math.round(Math.log2(Math.abs(scale)));

/**
 * Step k takes row `rows[k]` and column `columns[k]`. The scaled matrix, less the rows that depend on others and as many
 * columns, is L·U with a unit diagonal in U. A solve ignores those rows, and gives zero for those columns.
 */
export class PivotedLu {
  /** Whether rows have been left out on request. */
  readonly deflated: boolean;
  private readonly size: number;
  /** Powers of two, so that scaling rounds nothing. */
  private readonly rowScale: Float64Array;
  private readonly columnScale: Float64Array;
  private readonly rows: number[] = [];
  private readonly columns: number[] = [];
  /** The step at which each column was a pivot, or −1. */
  private readonly stepOf: Int32Array;
  /** Indexed by step, and without the pivots. */
  private readonly L = new SparseRows();
  /** Indexed by column, and without its unit diagonal. */
  private readonly U = new SparseRows();
  private readonly pivots: DoubleDoubles;
  /** The row that is being eliminated, and the sizes of the terms of its entries. Zero between rows. */
  private readonly x: DoubleDoubles;
  private readonly terms: Float64Array;
  private operations = 0;

  private constructor(size: number, { rowScale, columnScale, without }: PivotedOptions) {
    this.deflated = without !== undefined;
    this.size = size;
    this.rowScale = rowScale.map(nearestPowerOfTwo);
    this.columnScale = columnScale.map(nearestPowerOfTwo);
    for (const j of without?.columns ?? []) this.columnScale[j] = 0;
    this.stepOf = new Int32Array(size).fill(-1);
    this.pivots = new DoubleDoubles(size);
    this.x = new DoubleDoubles(size);
    this.terms = new Float64Array(size);
  }

  /** Nothing if it would take too much work or memory. */
  static factor(A: CsrMatrix, options: PivotedOptions): PivotedLu | undefined {
    const lu = new PivotedLu(A.rows, options);
    const visitedBy = new Int32Array(A.rows).fill(-1);
    for (let k = 0, nextReport = 0; k < A.rows; k++) {
      if (lu.operations >= nextReport) {
        options.onProgress?.(k / A.rows);
        nextReport = lu.operations + OPERATIONS_PER_REPORT;
      }
      const i = options.order[k];
      if (!options.without?.rows.includes(i)) lu.eliminate(A, i, lu.reach(A, i, visitedBy));
      if (lu.operations > options.mostOperations || lu.bytes > options.mostBytes) return undefined;
    }
    options.onProgress?.(1);
    return lu;
  }

  /** About the operations that take as long as it did, with the work that each entry costs beside its arithmetic. */
  get cost(): number {
    return this.operations + 2 * this.bytes;
  }

  get bytes(): number {
    return ENTRY_BYTES * (this.L.entries + this.U.entries + this.size);
  }

  /** z = A⁻¹b. */
  solve(b: Float64Array, z: Float64Array): void {
    const { L, U, pivots, rows, columns } = this;
    const [y, x] = [new DoubleDoubles(rows.length), new DoubleDoubles(this.size)];
    for (let k = 0; k < rows.length; k++) {
      y.set(k, this.rowScale[rows[k]] * b[rows[k]]);
      L.subtractDot(k, y, y, k);
      y.divide(k, pivots.high[k], pivots.low[k]);
    }
    for (let k = rows.length - 1; k >= 0; k--) {
      x.set(columns[k], y.high[k], y.low[k]);
      U.subtractDot(k, x, x, columns[k]);
    }
    for (let j = 0; j < z.length; j++) z[j] = this.columnScale[j] * x.high[j];
  }

  /** z = A⁻ᵀb. */
  solveTransposed(b: Float64Array, z: Float64Array): void {
    const { L, U, pivots, rows, columns } = this;
    const [y, x] = [new DoubleDoubles(rows.length), new DoubleDoubles(this.size)];
    for (let j = 0; j < b.length; j++) x.set(j, this.columnScale[j] * b[j]);
    for (let k = 0; k < rows.length; k++) {
      y.set(k, x.high[columns[k]], x.low[columns[k]]);
      U.subtractRow(k, y.high[k], y.low[k], x);
    }
    z.fill(0);
    for (let k = rows.length - 1; k >= 0; k--) {
      y.divide(k, pivots.high[k], pivots.low[k]);
      L.subtractRow(k, y.high[k], y.low[k], y);
      z[rows[k]] = this.rowScale[rows[k]] * y.high[k];
    }
  }

  /** The columns in which row i will have entries: those that are pivots by their steps, and then the others. */
  private reach(A: CsrMatrix, i: number, visitedBy: Int32Array): { steps: Int32Array; free: number[] } {
    const { U, stepOf } = this;
    const steps: number[] = [];
    const free: number[] = [];
    const visit = (j: number): void => {
      if (visitedBy[j] === i) return;
      visitedBy[j] = i;
      if (stepOf[j] < 0) free.push(j);
      else steps.push(stepOf[j]);
    };
    for (let p = A.rowStart[i]; p < A.rowStart[i + 1]; p++) if (A.value[p] !== 0) visit(A.column[p]);
    for (let next = 0; next < steps.length; next++) {
      for (let p = U.start[steps[next]], end = U.start[steps[next] + 1]; p < end; p++) visit(U.index[p]);
      this.operations += 2 * (U.start[steps[next] + 1] - U.start[steps[next]]);
    }
    return { steps: Int32Array.from(steps).sort(), free };
  }

  private eliminate(A: CsrMatrix, i: number, reach: ReturnType<PivotedLu["reach"]>): void {
    const { L, U, x, terms } = this;
    for (let p = A.rowStart[i]; p < A.rowStart[i + 1]; p++) {
      const j = A.column[p];
      x.set(j, this.rowScale[i] * A.value[p] * this.columnScale[j]);
      terms[j] = Math.abs(x.high[j]);
    }
    const survives = (j: number): boolean => Math.abs(x.high[j]) > CANCELLED * terms[j];
    for (const k of reach.steps) {
      const j = this.columns[k];
      if (!survives(j)) continue;
      L.append(k, x.high[j], x.low[j]);
      U.subtractRow(k, x.high[j], x.low[j], x);
      const size = Math.abs(x.high[j]);
      for (let p = U.start[k], end = U.start[k + 1]; p < end; p++)
        terms[U.index[p]] += size * Math.abs(U.value.high[p]);
    }
    this.pivot(i, reach.free.filter(survives));
    for (const j of [...reach.free, ...reach.steps.map((k) => this.columns[k])]) {
      x.set(j, 0);
      terms[j] = 0;
    }
  }

  private pivot(i: number, candidates: readonly number[]): void {
    const { L, U, x } = this;
    if (candidates.length === 0) {
      L.abandonRow();
      return;
    }
    const largest = candidates.reduce((best, j) => (Math.abs(x.high[j]) > Math.abs(x.high[best]) ? j : best));
    const diagonalServes = candidates.includes(i) && Math.abs(x.high[i]) >= THRESHOLD * Math.abs(x.high[largest]);
    const column = diagonalServes ? i : largest;
    const step = this.rows.length;
    this.pivots.set(step, x.high[column], x.low[column]);
    for (const j of candidates) {
      if (j === column) continue;
      x.divide(j, x.high[column], x.low[column]);
      U.append(j, x.high[j], x.low[j]);
    }
    L.endRow();
    U.endRow();
    this.stepOf[column] = step;
    this.rows.push(i);
    this.columns.push(column);
  }
}

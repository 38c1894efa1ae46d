// Which rows of a matrix R depend on the others. The pivots of RRᵀ + τI propose a set. It is then corrected, a row at
// a time, until the rows that are kept prove to be independent and the rest prove to be combinations of them.
import { type Analysis, analyse, type Factorization } from "@spal/factor";
import { CsrMatrix } from "@spal/kernels";
import type { Original } from "../input/translation";
import { areNullVectors, type Product, randomStarts, refineToNull, survivor } from "./evidence";
import { patternOf } from "./pivot-groups";
import { SCALINGS } from "./scalings";
import { type Resources, withShiftedFactor } from "./shifted-factor";

export interface RedundantConstraints {
  /**
   * Constraints whose removal leaves the others independent, ascending: columns of B, or rows of an assembled K.
   * Of two equal constraints either may be named.
   */
  readonly indices: Int32Array;
  /** The number of independent constraints. */
  readonly rank: number;
  /** Present if this is only a best guess, and says why. */
  readonly uncertain?: string;
}

/** RRᵀ squares the singular values, so this tells those above about 1e-6 from zero. */
const SHIFT = 1e-13;
/** A hundredfold shift makes the pivot of a dependent row about a hundred times larger, and hardly moves the others. */
const [LARGER_SHIFT, GROWTH] = [100 * SHIFT, 10];
const NULL_STEPS = 12;
/** Each correction costs a factorization. */
const CORRECTIONS = 12;
const MOST_DENSE_COLUMNS = 32;

const UNRESOLVED = "Some constraints are so nearly dependent that their rank could not be proved.";

const range = (from: number, to: number): Int32Array => new Int32Array(to - from).map((_, k) => from + k);

/** Works on [I Rᵀ; R 0], where eliminating the columns of R first leaves −RRᵀ. */
class RowSelection {
  /** 1 for a row that is taken for dependent. */
  dropped: Uint8Array;
  private readonly R: CsrMatrix;
  private readonly Rt: CsrMatrix;
  private readonly analysis: Analysis;
  private readonly resources: Resources;
  /** Columns that would fill RRᵀ come last. The pivots do not see them, so each may hide one independent row. */
  private readonly denseColumns: Int32Array;

  constructor(R: CsrMatrix, resources: Resources) {
    const { rows, columns } = R;
    const { threads } = resources;
    const Rt = R.transpose();
    [this.R, this.Rt, this.resources, this.dropped] = [R, Rt, resources, new Uint8Array(rows)];
    const isDense = (j: number): boolean => Rt.rowStart[j + 1] - Rt.rowStart[j] > 100 + 10 * Math.sqrt(rows);
    const dense = range(0, columns).filter(isDense);
    this.denseColumns = dense.length <= MOST_DENSE_COLUMNS ? dense : new Int32Array();
    const sparse = range(0, columns).filter((j) => !this.denseColumns.includes(j));
    const pattern = patternOf(Rt.submatrix(sparse, range(0, rows)));
    const ofRows = analyse(pattern.transpose().multiply(pattern), { threads });
    const ordering = [...sparse, ...ofRows.permutation().map((i) => columns + i), ...this.denseColumns];
    ofRows.dispose();
    this.analysis = analyse(this.augmented(), { ordering, threads });
  }

  /** Returns whether `dropped` has been proved right. If not, it errs on the side of keeping a row. */
  select(): boolean {
    const [small, large] = [SHIFT, LARGER_SHIFT].map((shift) => this.withFactor(shift, (F) => F.pivots()));
    const first = this.R.columns;
    this.dropped = this.dropped.map((_, i) =>
      Number(!(Math.abs(large[first + i]) < GROWTH * Math.abs(small[first + i]))),
    );
    const restored = new Set<number>();
    for (let turn = 0; turn < CORRECTIONS + this.denseColumns.length; turn++) {
      const row = this.withFactor(SHIFT, (F, A) => this.findMisjudged(F, A));
      if (row === undefined) return true;
      if (row < 0 || restored.has(row)) return false;
      if (this.dropped[row]) restored.add(row);
      this.dropped[row] ^= 1;
    }
    return false;
  }

  dispose(): void {
    this.analysis.dispose();
  }

  /** A dropped row gives way to the equation −yᵢ = 0. */
  private augmented(): CsrMatrix {
    const kept = this.R.scaleRows(Float64Array.from(this.dropped, (flag) => 1 - flag));
    return CsrMatrix.fromBlocks([
      [CsrMatrix.identity(kept.columns), kept.transpose()],
      [kept, CsrMatrix.fromDiagonal(Float64Array.from(this.dropped, (flag) => -flag))],
    ]);
  }

  private withFactor<Result>(tau: number, use: (F: Factorization, A: CsrMatrix) => Result): Result {
    const A = this.augmented();
    const shift = new Float64Array(A.rows).fill(-tau, this.R.columns);
    return withShiftedFactor(A, this.analysis, { ...this.resources, shift, pivotThreshold: 0 }, (F) => use(F, A));
  }

  /** The row that most needs to change sides, −1 if none would help, or nothing if all is proved. */
  private findMisjudged(F: Factorization, A: CsrMatrix): number | undefined {
    const { R, Rt, dropped } = this;
    const first = R.columns;
    const dependence = survivor(F, (v) => A.apply(v), A.rows);
    if (dependence) return this.heaviest(dependence.subarray(first), 0);
    if (!dropped.includes(1)) return undefined;
    // With y fixed at random on the dropped rows, least squares for the others leaves x = −Rᵀy.
    const leastSquares: Product = (v) => {
      const product = new Float64Array(A.rows);
      Rt.apply(v.subarray(first), product.subarray(0, first));
      R.apply(v.subarray(0, first), product.subarray(first));
      return product.map((entry, i) => (i < first ? entry + v[i] : entry * (1 - dropped[i - first])));
    };
    const solutions = randomStarts(A.rows)
      .map((start) => start.map((entry, i) => (i >= first && dropped[i - first] ? entry : 0)))
      .map((start) => refineToNull(F, leastSquares, start, NULL_STEPS));
    const combinations = solutions.map((v) => v.subarray(first));
    return areNullVectors(Rt, combinations) ? undefined : this.heaviest(R.apply(solutions[0].subarray(0, first)), 1);
  }

  private heaviest(weights: Float64Array, side: 0 | 1): number {
    let [row, most] = [-1, 0];
    for (let i = 0; i < weights.length; i++) {
      if (this.dropped[i] === side && Math.abs(weights[i]) > most) [row, most] = [i, Math.abs(weights[i])];
    }
    return row;
  }
}

function selectRows(R: CsrMatrix, resources: Resources): { dropped: Uint8Array; proved: boolean } {
  const selection = new RowSelection(R, resources);
  try {
    const proved = selection.select();
    return { dropped: selection.dropped, proved };
  } finally {
    selection.dispose();
  }
}

/** The rows that are left when each row with a column to itself, which no others can combine to, has been taken out. */
function entangledRows(R: CsrMatrix): Int32Array {
  const Rt = R.transpose();
  const isLeft = new Uint8Array(R.rows).fill(1);
  const rowsLeft = new Int32Array(R.columns);
  for (let k = 0; k < R.entries; k++) if (R.value[k] !== 0) rowsLeft[R.column[k]]++;
  const singletons = [...range(0, R.columns).filter((j) => rowsLeft[j] === 1)];
  for (const j of singletons) {
    for (let at = Rt.rowStart[j]; at < Rt.rowStart[j + 1]; at++) {
      const i = Rt.column[at];
      if (!isLeft[i] || Rt.value[at] === 0) continue;
      isLeft[i] = 0;
      for (let k = R.rowStart[i]; k < R.rowStart[i + 1]; k++) {
        if (R.value[k] !== 0 && --rowsLeft[R.column[k]] === 1) singletons.push(R.column[k]);
      }
    }
  }
  return range(0, R.rows).filter((i) => isLeft[i]);
}

/** A constraint is the whole row of K that belongs to a multiplier, its part in C included. */
export function findRedundant(
  { K, multipliers, firstConstraint }: Original,
  resources: Resources,
): RedundantConstraints {
  const m = multipliers.length;
  const columns = range(0, K.columns);
  const suspects = entangledRows(K.submatrix(multipliers, columns)).map((i) => multipliers[i]);
  if (suspects.length === 0) return { indices: new Int32Array(), rank: m };
  const R = K.submatrix(suspects, columns);
  const bipartite = CsrMatrix.fromBlocks([
    [null, R.transpose()],
    [R, null],
  ]);
  const guesses: RedundantConstraints[] = [];
  for (const scale of SCALINGS) {
    const scaled = scale(bipartite).submatrix(range(K.columns, K.columns + R.rows), columns);
    const { dropped, proved } = selectRows(scaled, resources);
    const indices = suspects.filter((_, i) => dropped[i]).map((row) => row - firstConstraint);
    const found = { indices, rank: m - indices.length };
    if (proved) return found;
    guesses.push({ ...found, uncertain: UNRESOLVED });
  }
  return guesses.reduce((best, guess) => (guess.rank > best.rank ? guess : best));
}

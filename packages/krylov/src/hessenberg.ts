/** A diagonal entry of R this far below its column's norm is rounding error. */
const DEPENDENT = 64 * Number.EPSILON;

/** The least-squares problem min ‖βe₁ − Hy‖ of GMRES, kept triangular by Givens rotations as H gains columns. */
export class HessenbergLeastSquares {
  /** The columns taken so far. */
  columns = 0;
  /** Column j of the triangular factor. */
  private readonly R: Float64Array[] = [];
  private readonly cosine: number[] = [];
  private readonly sine: number[] = [];
  /** The rotated right-hand side, and after `solve` the solution. */
  private readonly g: number[] = [];

  start(beta: number): void {
    this.columns = 0;
    this.g[0] = beta;
  }

  get residual(): number {
    return Math.abs(this.g[this.columns]);
  }

  /** Takes the column (h₀, …, hⱼ, below). Returns false, and leaves it out, if it depends on the earlier ones. */
  append(h: readonly number[], below: number): boolean {
    const { cosine, sine, g } = this;
    const j = this.columns;
    this.R[j] ??= new Float64Array(j + 1);
    const column = this.R[j];
    let last = h[0];
    let largest = Math.abs(last);
    for (let i = 0; i < j; i++) {
      column[i] = cosine[i] * last + sine[i] * h[i + 1];
      last = cosine[i] * h[i + 1] - sine[i] * last;
      largest = Math.max(largest, Math.abs(h[i + 1]));
    }
    column[j] = Math.hypot(last, below);
    if (!(column[j] > DEPENDENT * largest && column[j] < Infinity)) return false;
    cosine[j] = last / column[j];
    sine[j] = below / column[j];
    g[j + 1] = -sine[j] * g[j];
    g[j] *= cosine[j];
    this.columns++;
    return true;
  }

  /** The first `columns` entries are the minimiser y. Call `start` before going on. */
  solve(): number[] {
    const { R, g } = this;
    for (let j = this.columns - 1; j >= 0; j--) {
      g[j] /= R[j][j];
      for (let i = 0; i < j; i++) g[i] -= R[j][i] * g[j];
    }
    return g;
  }
}

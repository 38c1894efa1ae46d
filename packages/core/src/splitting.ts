import {
  CsrMatrix,
  check,
  checkOperator,
  fusedOperator,
  InputError,
  type Operation,
  type Operator,
  op,
  type Vector,
  type VectorSpace,
} from "@spal/kernels";
import type { LoadedSystem } from "./loaded-system";

/** The m×m symmetric positive definite Q: its diagonal, or a sparse matrix. Left out, it is the identity. */
export type Weight = ArrayLike<number> | CsrMatrix;

/** The splitting K = M − N with M = K + N and N = diag(0, ωQ). Only K is stored: M adds N on the fly. */
export class Splitting {
  readonly loaded: LoadedSystem;
  readonly space: VectorSpace;
  /** The number of primal unknowns, which come first. */
  readonly n: number;
  /** The number of multipliers. */
  readonly m: number;
  /** The diagonal of Q if it has nothing else, otherwise the matrix. */
  readonly Q: Float64Array | CsrMatrix;
  readonly M: Operator;
  /** For a diagonal Q the diagonal of N, and for a sparse one room for a product with N. */
  private readonly vector: Vector;
  /** N for the first ω. A later one scales its products. */
  private readonly sparseN: Operator | undefined;
  private readonly firstOmega: number;
  private currentOmega: number;

  constructor(loaded: LoadedSystem, omega: number, Q?: Weight) {
    const { space, system } = loaded;
    this.loaded = loaded;
    this.space = space;
    this.n = system.n;
    this.m = system.m;
    this.firstOmega = check.positive("omega", omega);
    this.currentOmega = omega;
    this.Q = readWeight(Q, system.m);
    this.vector = space.vector();
    if (this.Q instanceof CsrMatrix) this.sparseN = space.operator(this.matrixN());
    else this.fillDiagonal(this.Q);
    this.M = fusedOperator(space, (x, y) => [op.product(y, loaded.K, x), this.addN(y, x)]);
    // An inner solver's `bind` takes these by destructuring.
    this.matrix = this.matrix.bind(this);
    this.residualSquares = this.residualSquares.bind(this);
    this.addN = this.addN.bind(this);
    this.normOfN = this.normOfN.bind(this);
  }

  /** @deprecated Use `loaded`. */
  get resident(): LoadedSystem {
    return this.loaded;
  }

  get omega(): number {
    return this.currentOmega;
  }

  /** Changes M and N in place. It is for the outer iteration, between calls of Ψ; an inner solver must not call it. */
  setOmega(omega: number): void {
    if (omega === this.currentOmega) return;
    this.currentOmega = check.positive("omega", omega);
    if (!(this.Q instanceof CsrMatrix)) this.fillDiagonal(this.Q);
  }

  /** out += Nx. */
  addN(out: Vector, x: Vector): Operation {
    const { vector, sparseN } = this;
    if (sparseN === undefined) return op.addDiagonal(out, vector, this.n, x);
    return [op.product(vector, sparseN, x), op.add(out, out, this.omega / this.firstOmega, vector)];
  }

  /**
   * Yields ‖s‖² and ‖s + Nd‖². If s = r − Md is the inner residual, then s + Nd = r − Kd is the outer one,
   * which therefore needs no product with K.
   */
  residualSquares(s: Vector, d: Vector): Operation {
    const { vector, sparseN } = this;
    if (sparseN === undefined) return op.shiftedSquares(s, vector, this.n, d);
    const outerResidual = [op.product(vector, sparseN, d), op.add(vector, s, this.omega / this.firstOmega, vector)];
    return [outerResidual, op.dot(s, s), op.dot(vector, vector)];
  }

  /** ‖Nx‖. */
  normOfN(x: Vector): number {
    const { space, vector, sparseN, n } = this;
    if (sparseN !== undefined) {
      const [square] = space.run(op.product(vector, sparseN, x), op.dot(vector, vector));
      return (this.omega / this.firstOmega) * Math.sqrt(square);
    }
    const [diagonal, entries] = [vector.view(), x.view()];
    let square = 0;
    for (let i = n; i < entries.length; i++) square += (diagonal[i] * entries[i]) ** 2;
    return Math.sqrt(space.sumOverPeers(square));
  }

  /** M with its entries, or nothing for a matrix-free system. Each call builds it anew. */
  matrix(): CsrMatrix | undefined {
    const K = this.loaded.system.join();
    return K instanceof CsrMatrix ? K.add(this.matrixN()) : undefined;
  }

  dispose(): void {
    this.space.release(this.vector);
  }

  private fillDiagonal(Q: Float64Array): void {
    const { n, omega } = this;
    const diagonal = this.vector.view();
    for (let i = 0; i < Q.length; i++) diagonal[n + i] = omega * Q[i];
  }

  private matrixN(): CsrMatrix {
    const Q = this.Q instanceof CsrMatrix ? this.Q : CsrMatrix.fromDiagonal(this.Q);
    return CsrMatrix.fromBlocks([
      [CsrMatrix.zeros(this.n, this.n), null],
      [null, Q.scale(this.omega)],
    ]);
  }
}

/** How far an assembled Q may be from symmetric, relative to its diagonal. */
const ASYMMETRY = 1e-12;

/** Checks all that can be seen without factoring Q: its size, a positive diagonal, and symmetry. */
export function readWeight(Q: Weight | undefined, m: number): Float64Array | CsrMatrix {
  if (Q === undefined) return new Float64Array(m).fill(1);
  if (Q instanceof CsrMatrix) checkOperator("Q", Q, m, m);
  else check.finiteArray("Q", Q, m);
  const diagonal = Q instanceof CsrMatrix ? Q.diagonal() : new Float64Array(Q);
  const bad = diagonal.findIndex((entry) => entry <= 0);
  if (bad >= 0) {
    throw new InputError("Q", `Q must be positive definite, but its diagonal entry ${bad} is ${diagonal[bad]}.`, bad);
  }
  if (!(Q instanceof CsrMatrix) || Q.entries === m) return diagonal;
  const skew = Q.add(Q.transpose(), -1);
  for (let i = 0; i < m; i++) {
    for (let k = skew.rowStart[i]; k < skew.rowStart[i + 1]; k++) {
      const j = skew.column[k];
      if (Math.abs(skew.value[k]) <= ASYMMETRY * Math.sqrt(diagonal[i]) * Math.sqrt(diagonal[j])) continue;
      throw new InputError("Q", `Q must be symmetric, but its entries (${i}, ${j}) and (${j}, ${i}) differ.`, i);
    }
  }
  return Q;
}

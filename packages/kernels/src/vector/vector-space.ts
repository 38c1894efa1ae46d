import { check } from "../check";
import { SpalError } from "../errors";
import type { Blocks } from "../matrix/csr-matrix";
import { type Matrix, toOperator } from "../matrix/operator";
import { MAX_THREADS } from "../runtime/control";
import { Arena } from "../runtime/heap";
import { defaultThreads } from "../runtime/platform";
import { largestEntry } from "./magnitudes";
import { op } from "./op";
import type { Operation } from "./operation";
import type { Operator } from "./operator";
import { Pass } from "./pass";
import type { Peers } from "./peers";
import { Vector } from "./vector";

/** Sums of squares in this range have neither overflowed nor lost accuracy to underflow. */
const LEAST_SQUARE = 1e-280;
const MOST_SQUARE = 1e300;

/** Vectors of one length in WebAssembly memory, and the threads that work on them. Dispose of it when done. */
export class VectorSpace {
  readonly size: number;
  readonly threads: number;
  /** For other memory that should live as long as the space. */
  readonly arena: Arena = new Arena();
  private readonly vectors = new Set<Vector>();
  private readonly pass: Pass;
  private readonly peers: Peers | undefined;
  private disposed = false;

  /**
   * `threads` is an upper limit: work too small to gain from more runs on fewer. With `peers`, the space holds `size`
   * entries of longer vectors, and its sums and norms are those of the whole.
   */
  constructor(size: number, options: { threads?: number; peers?: Peers } = {}) {
    check.keys("options", options, ["threads", "peers"]);
    this.peers = options.peers;
    this.size = check.integer("size", size);
    this.threads = Math.min(check.integer("threads", options.threads ?? defaultThreads(), 1), MAX_THREADS);
    this.pass = new Pass(size, this.threads);
  }

  /** A new vector of zeros, which lives until it is released or the space is disposed of. */
  vector(): Vector {
    this.checkOpen();
    const vector = new Vector(this.size, this.peers?.rank);
    this.vectors.add(vector);
    return vector;
  }

  release(...vectors: Vector[]): void {
    for (const vector of vectors) if (this.vectors.delete(vector)) vector.free();
  }

  /**
   * A square matrix as an operator on this space. A CsrMatrix is repacked for fast products, and so are blocks as
   * for `CsrMatrix.fromBlocks`, without being joined first.
   */
  operator(A: Matrix | Blocks): Operator {
    this.checkOpen();
    return toOperator(this, A);
  }

  /**
   * Runs operations with the effect of running them in order, and returns the sums that they yield.
   * Neighbours are fused into one pass wherever no block needs the result of another.
   *
   * @example
   * const [sq, qq] = space.run(op.product(q, M, s), op.dot(s, q), op.dot(q, q));
   */
  run(...operations: Operation[]): number[] {
    this.checkOpen();
    const results: number[] = [];
    try {
      this.enqueue(operations, results);
      this.pass.finish(results);
    } catch (error) {
      this.pass.discard();
      throw error;
    }
    if (results.length > 0) this.peers?.sum(results);
    return results;
  }

  /** The sum of a number over the processes that share the vectors. In one process it is that number. */
  sumOverPeers(value: number): number {
    const values = [value];
    this.peers?.sum(values);
    return values[0];
  }

  /** The largest of such numbers. */
  maxOverPeers(value: number): number {
    return this.peers?.max(value) ?? value;
  }

  dot(x: Vector, y: Vector): number {
    return this.run(op.dot(x, y))[0];
  }

  /** ‖x‖, without overflow or underflow. Pass xᵀx if a fused pass has computed it already. */
  norm(x: Vector, square: number = this.dot(x, x)): number {
    if (square > LEAST_SQUARE && square < MOST_SQUARE) return Math.sqrt(square);
    const largest = this.maxOverPeers(largestEntry(x));
    if (largest === 0 || !Number.isFinite(largest)) return largest;
    return largest * Math.sqrt(this.sumOverPeers(x.view().reduce((sum, entry) => sum + (entry / largest) ** 2, 0)));
  }

  /** Releases every vector and operator of this space. */
  dispose(): void {
    this.disposed = true;
    this.release(...this.vectors);
    this.arena.dispose();
    this.pass.dispose();
  }

  private enqueue(operation: Operation, results: number[]): void {
    if (typeof operation === "function") {
      this.pass.finish(results);
      operation();
    } else if ("kernel" in operation) {
      this.pass.add(operation, results);
    } else {
      for (const part of operation) this.enqueue(part, results);
    }
  }

  private checkOpen(): void {
    if (this.disposed) throw new SpalError("This vector space has been disposed of.");
  }
}

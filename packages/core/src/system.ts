import { CsrMatrix, check, checkOperator, InputError, type LinearOperator, type Matrix } from "@spal/kernels";
import {
  type Arena,
  BlockedMatrix,
  copyToHeap,
  type HeapMatrix,
  joinOnHeap,
  type Partition,
  partitioned,
  rearrange,
} from "@spal/kernels/wasm";
import type { Distribution } from "./distribution";

/** The blocks of K = [G B; −Bᵀ C]. A matrix-free B needs `applyTranspose`. */
export interface SaddleBlocks {
  /** n×n. */
  G: Matrix;
  /** n×m. */
  B: Matrix;
  /** m×m, zero if left out. */
  C?: Matrix;
}

type BlockRows = readonly (readonly (CsrMatrix | undefined)[])[];

/** @internal Row and unknown i of a system are the caller's order[i], with the row multiplied by signs[i]. */
export interface Arrangement {
  readonly order: Int32Array;
  readonly signs: Float64Array;
}

/** @internal What is left from finding the partition of the caller's K, and saves a pass over it. */
export interface Leftovers {
  readonly hasEmptyRow: boolean;
  /** K as it was given, in memory of its own. */
  copy?: { readonly K: HeapMatrix; readonly arena: Arena };
}

/** A square matrix K whose last m unknowns are multipliers. */
export class SaddleSystem {
  readonly n: number;
  readonly m: number;
  /** Whether K is known only by its products. */
  readonly matrixFree: boolean;
  /** Present if this is one process's part of a system. Then n, m and K are those of its own rows. */
  readonly distribution: Distribution | undefined;
  /** @internal Like `grid`, but perhaps in the caller's order and signs, which takes no copy. */
  readonly given: BlockRows;
  /** @internal How the caller numbers and signs it. Left out, just as it is. */
  arrangement: (() => Arrangement) | undefined;
  private whole: Matrix | undefined;
  /** Present if `given` is one matrix that is still to be rearranged. */
  private partition: (Partition & Leftovers) | undefined;

  private constructor(n: number, m: number, whole: Matrix | undefined, grid: BlockRows, distribution?: Distribution) {
    this.n = n;
    this.m = m;
    this.whole = whole;
    this.given = grid;
    this.distribution = distribution;
    this.matrixFree = grid.length === 0;
  }

  static fromBlocks(blocks: SaddleBlocks): SaddleSystem {
    const { G, B, C } = checkBlocks(blocks);
    if (G instanceof CsrMatrix && B instanceof CsrMatrix && (C === undefined || C instanceof CsrMatrix)) {
      return new SaddleSystem(G.rows, B.columns, undefined, [
        [G, B],
        [B.negatedTranspose(), C],
      ]);
    }
    return new SaddleSystem(G.rows, B.columns, joinOperators(blocks), []);
  }

  /** `name` is what the caller calls K. */
  static fromMatrix(K: Matrix, m = 0, name = "K"): SaddleSystem {
    checkOperator(name, K, K?.rows, K?.rows);
    check.integer("m", m, 0, K.rows);
    return new SaddleSystem(K.rows - m, m, K, K instanceof CsrMatrix ? [[K]] : []);
  }

  /** @internal The caller's K, which is rearranged only on its way to where it is needed. It owns any `copy`. */
  static fromPartition(K: CsrMatrix, partition: Partition & Leftovers): SaddleSystem {
    const system = new SaddleSystem(partition.split, K.rows - partition.split, undefined, [[K]]);
    system.partition = partition;
    return system;
  }

  /** One process's rows, of which the last m belong to multipliers. */
  static fromRows(rows: CsrMatrix, m: number, distribution: Distribution): SaddleSystem {
    return new SaddleSystem(rows.rows - m, m, rows, [[rows]], distribution);
  }

  get size(): number {
    return this.n + this.m;
  }

  /** K as sparse blocks, row by row, or nothing if it is matrix-free. They are joined only on request. */
  get grid(): BlockRows {
    return this.partition ? [[this.K as CsrMatrix]] : this.given;
  }

  /** The stored entries of a sparse K. */
  get entries(): number {
    return this.given.flat().reduce((total, block) => total + (block?.entries ?? 0), 0);
  }

  get K(): Matrix {
    this.whole ??= this.join();
    return this.whole;
  }

  /** K, without keeping a second copy of the entries if it has to be joined for the purpose. */
  join(): Matrix {
    const { whole, given, partition } = this;
    this.dropCopy();
    return whole ?? (partition ? partitioned(given[0][0] as CsrMatrix, partition) : CsrMatrix.fromBlocks(given));
  }

  /** @internal Frees the copy of K that came with the partition, unless `toHeap` has taken it. */
  dropCopy(): void {
    const { partition } = this;
    partition?.copy?.arena.dispose();
    if (partition) partition.copy = undefined;
  }

  /** @internal Kᵀ, for a sparse K in one process. Its unknowns have the same numbers, and its rows are K's columns. */
  transposed(): SaddleSystem {
    const transposed = SaddleSystem.fromMatrix((this.join() as CsrMatrix).transpose(), this.m);
    transposed.arrangement = this.arrangement;
    return transposed;
  }

  /** A copy of the sparse K for WebAssembly kernels. */
  toHeap(arena: Arena): HeapMatrix {
    if (this.matrixFree) throw new InputError("G", "This method needs the entries of the matrix, not an operator.");
    if (this.distribution) throw new InputError("K", "This method needs the whole matrix in one process.");
    if (this.whole instanceof CsrMatrix) return copyToHeap(this.whole, arena);
    const { partition } = this;
    if (partition === undefined) return joinOnHeap(this.grid, [this.n, this.m], arena);
    const { copy } = partition;
    if (copy) arena.adopt(copy.arena);
    this.dropCopy();
    return rearrange(copy?.K ?? copyToHeap(this.given[0][0] as CsrMatrix, arena), partition);
  }

  /** @internal A copy of the sparse K in its four blocks. */
  toBlocks(threads: number): BlockedMatrix {
    const { given, n, partition } = this;
    this.dropCopy();
    return new BlockedMatrix(partition ? (given[0][0] as CsrMatrix) : given, n, threads, undefined, partition);
  }

  /** The rows of a sparse K that hold nothing but zeros. */
  emptyRows(): number[] {
    const empty: number[] = [];
    if (this.partition?.hasEmptyRow === false) return empty;
    let top = 0;
    for (const strip of this.given) {
      const [left, right] = strip as [CsrMatrix, CsrMatrix?];
      for (let i = nextEmptyRow(left, 0); i < left.rows; i = nextEmptyRow(left, i + 1)) {
        if (right === undefined || nextEmptyRow(right, i, i + 1) === i) empty.push(top + i);
      }
      top += left.rows;
    }
    const order = this.partition?.order;
    if (order === undefined || empty.length === 0) return empty;
    const isEmpty = new Set(empty);
    return [...order.keys()].filter((i) => isEmpty.has(order[i]));
  }
}

/** The first row from `first` on that holds nothing but zeros, or `end`. */
function nextEmptyRow({ rows, rowStart, value }: CsrMatrix, first: number, end = rows): number {
  for (let i = first; i < end; i++) {
    let k = rowStart[i];
    while (k < rowStart[i + 1] && value[k] === 0) k++;
    if (k === rowStart[i + 1]) return i;
  }
  return end;
}

function checkBlocks(blocks: SaddleBlocks): SaddleBlocks {
  const { G, B, C } = blocks;
  checkOperator("G", G, G?.rows, G?.rows);
  checkOperator("B", B, G.rows);
  if (typeof B.applyTranspose !== "function") throw new InputError("B", "A matrix-free B needs applyTranspose.");
  if (C !== undefined) checkOperator("C", C, B.columns, B.columns);
  return blocks;
}

function joinOperators({ G, B, C }: SaddleBlocks): LinearOperator {
  const n = G.rows;
  const size = n + B.columns;
  const By = new Float64Array(n);
  const Btx = new Float64Array(B.columns);
  return {
    rows: size,
    columns: size,
    apply(z: Float64Array, out: Float64Array): void {
      const [x, y] = [z.subarray(0, n), z.subarray(n)];
      G.apply(x, out.fill(0).subarray(0, n));
      B.apply(y, By.fill(0));
      B.applyTranspose?.(x, Btx.fill(0));
      C?.apply(y, out.subarray(n));
      for (let i = 0; i < n; i++) out[i] += By[i];
      for (let i = n; i < size; i++) out[i] -= Btx[i - n];
    },
  };
}

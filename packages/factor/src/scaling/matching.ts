// The row permutation that maximises the product of the diagonal, with the scaling that makes that diagonal ±1 and
// no other entry larger (Olschowka and Neumaier, 1996; Duff and Koster, 2001). It is an assignment problem with the
// costs −log|aᵢⱼ|, solved by shortest augmenting paths. The dual variables u and v are the logarithms of the scales.
import { type CsrMatrix, portable } from "@spal/kernels";
import type { Scaling } from "./equilibrate";
import { MinHeap } from "./min-heap";

/** Row j of the permuted matrix is row `rowOrder[j]` of A. The scales are those of the permuted matrix. */
export interface Matching extends Scaling {
  readonly rowOrder: Int32Array;
}

const FREE = -1;
/** Keeps the scales and their products within the range of a double. */
const MOST_LOG = 340;

class Assignment {
  readonly u: Float64Array;
  readonly v: Float64Array;
  readonly rowOf: Int32Array;
  readonly columnOf: Int32Array;
  private readonly A: CsrMatrix;
  private readonly cost: Float64Array;
  private readonly distance: Float64Array;
  private readonly reachedFrom: Int32Array;
  /** 1 for a column whose distance is final, and for good if no augmenting path can lead through it. */
  private readonly closed: Uint8Array;
  private readonly queue = new MinHeap();

  constructor(A: CsrMatrix) {
    const n = A.rows;
    this.A = A;
    this.cost = A.value.map((entry) => -portable.log(Math.abs(entry)));
    this.u = new Float64Array(n);
    this.v = new Float64Array(n).fill(Infinity);
    this.rowOf = new Int32Array(n).fill(FREE);
    this.columnOf = new Int32Array(n).fill(FREE);
    this.distance = new Float64Array(n).fill(Infinity);
    this.reachedFrom = new Int32Array(n);
    this.closed = new Uint8Array(n);
    const { v, cost } = this;
    for (let k = 0; k < cost.length; k++) v[A.column[k]] = Math.min(v[A.column[k]], cost[k]);
    for (let j = 0; j < n; j++) if (v[j] === Infinity) v[j] = 0;
    for (let i = 0; i < n; i++) this.matchCheaply(i);
    for (let i = 0; i < n; i++) if (this.columnOf[i] === FREE) this.augment(i);
  }

  /** Sets u[i] so that the row's least reduced cost is zero, and takes such an entry if its column is free. */
  private matchCheaply(i: number): void {
    const { A, cost, v } = this;
    let least = Infinity;
    let choice = FREE;
    for (let k = A.rowStart[i]; k < A.rowStart[i + 1]; k++) {
      const j = A.column[k];
      const reduced = cost[k] - v[j];
      if (reduced < least) [least, choice] = [reduced, FREE];
      if (reduced === least && least < Infinity && this.rowOf[j] === FREE && (choice === FREE || j === i)) choice = j;
    }
    this.u[i] = least < Infinity ? least : 0;
    if (choice === FREE) return;
    this.rowOf[choice] = i;
    this.columnOf[i] = choice;
  }

  /** Dijkstra's search from a free row to the nearest free column, through alternating edges. */
  private augment(root: number): void {
    const { A, cost, u, v, rowOf, columnOf, distance, reachedFrom, closed, queue } = this;
    const touched: number[] = [];
    let shortest = Infinity;
    let end = FREE;
    queue.size = 0;
    for (let i = root, sofar = 0; i !== FREE; ) {
      for (let k = A.rowStart[i]; k < A.rowStart[i + 1]; k++) {
        const j = A.column[k];
        const length = sofar + Math.max(cost[k] - u[i] - v[j], 0);
        if (closed[j] || length >= distance[j] || length >= shortest) continue;
        if (distance[j] === Infinity) touched.push(j);
        distance[j] = length;
        reachedFrom[j] = i;
        if (rowOf[j] === FREE) [shortest, end] = [length, j];
        else queue.push(j, length);
      }
      for (i = FREE; i === FREE && queue.leastKey < shortest; ) {
        const j = queue.pop();
        if (closed[j]) continue;
        closed[j] = 1;
        i = rowOf[j];
        sofar = distance[j];
      }
    }
    if (end === FREE) return;
    u[root] += shortest;
    for (const j of touched) {
      if (closed[j]) {
        v[j] -= shortest - distance[j];
        u[rowOf[j]] += shortest - distance[j];
      }
      closed[j] = 0;
      distance[j] = Infinity;
    }
    for (let j = end; j !== FREE; ) {
      const i = reachedFrom[j];
      rowOf[j] = i;
      [columnOf[i], j] = [j, columnOf[i]];
    }
  }
}

/** For a square A. If it is structurally singular, the rows that find no column fill the gaps in order. */
export function matchDiagonal(A: CsrMatrix): Matching {
  const { u, v, rowOf, columnOf } = new Assignment(A);
  const spare = columnOf.map((_, i) => i).filter((i) => columnOf[i] === FREE);
  let taken = 0;
  const rowOrder = rowOf.map((i) => (i === FREE ? spare[taken++] : i));
  const toScale = (logarithm: number): number => portable.exp(Math.max(Math.min(logarithm, MOST_LOG), -MOST_LOG));
  return { rowOrder, rowScale: Float64Array.from(rowOrder, (i) => toScale(u[i])), columnScale: v.map(toScale) };
}

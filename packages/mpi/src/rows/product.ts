// With the columns of a rank's rows split into its own and its ghosts, y = A·x + E·(the ghosts' x). The ghosts travel
// while the first product, which is nearly all the work, is taken. E has entries only in the rows at the boundary.
import { CsrMatrix, fusedOperator, type Operator, op, type Vector, type VectorSpace } from "@spal/kernels";
import { startsOf } from "../world/communicator";
import { createHalo } from "./halo";
import type { ParallelMatrix } from "./parallel-matrix";
import { indicesWhere, pickRows } from "./rows";

/** The rows that refer to a ghost. Ghosts come last in a row. */
export function boundaryRows({ local: { rows, rowStart, column } }: ParallelMatrix): Int32Array {
  return indicesWhere(rows, (i) => rowStart[i + 1] > rowStart[i] && column[rowStart[i + 1] - 1] >= rows);
}

/** E on the boundary rows, padded with zeros to a square. */
function ghostPart({ local }: ParallelMatrix, boundary: Int32Array, order: number): CsrMatrix {
  const { rowStart, column, value } = pickRows(local, boundary);
  const kept = indicesWhere(column.length, (k) => column[k] >= local.rows);
  const lengths = new Int32Array(order);
  for (let r = 0; r < boundary.length; r++) {
    for (let k = rowStart[r]; k < rowStart[r + 1]; k++) if (column[k] >= local.rows) lengths[r]++;
  }
  return CsrMatrix.fromCsr({
    rows: order,
    columns: order,
    rowStart: startsOf(lengths),
    column: kept.map((k) => column[k] - local.rows),
    value: Float64Array.from(kept, (k) => value[k]),
  });
}

/** `edge` is a space for the boundary, with room for the ghosts and for the rows that refer to them. */
export function overlappedProduct(K: ParallelMatrix<CsrMatrix>, space: VectorSpace, edge: VectorSpace): Operator {
  const own = indicesWhere(space.size, () => true);
  const A = space.operator(K.ghosts.length === 0 ? K.local : K.local.submatrix(own, own));
  // A rank without neighbours keeps the product that fuses with the operations around it.
  if (K.ghosts.length + K.ghostScatter.served.values.length === 0) return A;
  const boundary = boundaryRows(K);
  const E = edge.operator(ghostPart(K, boundary, edge.size));
  const [ghosts, terms] = [edge.vector(), edge.vector()];
  const halo = createHalo(K.ghostScatter, ghosts.address);

  function addGhostTerms(y: Vector): void {
    halo.finish();
    E.apply(ghosts, terms);
    const [sums, added] = [y.view(), terms.view()];
    for (let r = 0; r < boundary.length; r++) sums[boundary[r]] += added[r];
  }

  return fusedOperator(space, (x, y) => [() => halo.start(x.address), op.product(y, A, x), () => addGhostTerms(y)]);
}

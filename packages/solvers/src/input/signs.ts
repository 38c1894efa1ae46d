import type { CsrMatrix } from "@spal/kernels";
import { copyToHeap, withArena } from "@spal/kernels/wasm";
import { wasm } from "../module";
import { sampledRow, takeSurvey } from "./survey";

/** Whether row i has a nonzero entry off the diagonal. The rows of boundary conditions and pinned unknowns have none. */
export function isCoupled({ rowStart, column, value }: CsrMatrix, i: number): boolean {
  for (let k = rowStart[i]; k < rowStart[i + 1]; k++) if (column[k] !== i && value[k] !== 0) return true;
  return false;
}

/** Rows that are asked first. A long matrix in which they all agree is not read any further. */
const WITNESSES = 500;

/** −1 if most of G's diagonal is negative, otherwise 1. */
export function blockSign(G: CsrMatrix): number {
  let [votes, balance] = [0, 0];
  for (let k = 1; k <= WITNESSES && G.rows > 10 * WITNESSES; k++) {
    const i = sampledRow(k, G.rows);
    if (!isCoupled(G, i)) continue;
    votes++;
    balance += Math.sign(G.get(i, i));
  }
  if (votes > WITNESSES / 4 && Math.abs(balance) === votes) return Math.sign(balance);
  return withArena((arena) => {
    const { record } = takeSurvey(G, copyToHeap(G, arena), 1, arena);
    return wasm.exports.primalSign(record, arena.zeros(G.rows));
  });
}

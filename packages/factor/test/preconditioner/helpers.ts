import { eachEntry } from "../../../../test/linear-algebra";
import { sparse } from "../../../../test/matrices";

/** Copies of A, with copy c of node i as the unknown place(i, c). */
export const repeated = (A, copies, place) =>
  sparse(copies * A.rows, copies * A.rows, (add) => {
    for (let c = 0; c < copies; c++) eachEntry(A, (i, j, value) => add(place(i, c), place(j, c), value));
  });

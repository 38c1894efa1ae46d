import type { Arena } from "@spal/kernels/wasm";
import type { Graph } from "../ordering/graph";
import { allocateInts, wasm, withScratch } from "./module";

/** An order of a graph's vertices with its elimination tree. The arrays are i32[vertices], indexed by step. */
export interface EliminationTree {
  /** Every step comes before its parent. */
  readonly order: number;
  readonly parent: number;
  /** Unknowns below the step's diagonal block in L. */
  readonly count: number;
  /** Of an LU factorization, before any fronts are merged. */
  readonly flops: number;
}

/** Eliminates symbolically. `order` is changed to an equivalent postorder. */
export function eliminate({ size: vertices, record }: Graph, order: number, arena: Arena): EliminationTree {
  const { findEliminationTree, countColumns } = wasm.exports;
  const parent = allocateInts(arena, vertices);
  const count = allocateInts(arena, vertices);
  return withScratch(3 * vertices, () => {
    findEliminationTree(record, order, count, parent);
    return { order, parent, count, flops: countColumns(record, order, parent, count) };
  });
}

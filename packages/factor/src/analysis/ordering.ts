import type { Arena, HeapMatrix } from "@spal/kernels/wasm";
import type { Analysis } from "./analysis";
import { type Elimination, eliminate } from "./elimination";
import { buildGraph, type Graph } from "./graph";
import { allocateInts, PURPOSE, wasm, withScratch } from "./module";
import type { Settings } from "./options";

export interface Ordered {
  readonly name: Analysis["ordering"];
  readonly graph: Graph;
  readonly elimination: Elimination;
  /** How many of the last vertices belong at the end of their fronts. */
  readonly late: number;
}

export function findOrder(A: HeapMatrix, { ordering, multipliers }: Settings, arena: Arena): Ordered {
  if (ordering === "natural" || typeof ordering === "object") {
    const graph = buildGraph(A, 0, arena);
    const order = ordering === "natural" ? new Int32Array(A.rows).map((_, k) => k) : ordering;
    const elimination = eliminate(graph, arena.copy(order, PURPOSE), arena);
    return { name: ordering === "natural" ? ordering : "given", graph, elimination, late: 0 };
  }
  const { orderGreedily, delayMultipliers } = wasm.exports;
  const primals = A.rows - multipliers;
  const graph = buildGraph(A, primals, arena);
  const { vertices, edges, record } = graph;
  const order = allocateInts(arena, vertices);
  const name = ordering === "minimum-degree" ? ordering : "minimum-fill";
  withScratch(21 * vertices + 2 * edges + 10_400, () => orderGreedily(record, +(name === "minimum-fill"), 1, 0, order));
  if (multipliers > 0) {
    withScratch(primals + 2 * vertices, () =>
      delayMultipliers(A.rowStart, A.column, A.value, A.rows, primals, graph.vertexOf, order),
    );
  }
  return { name, graph, elimination: eliminate(graph, order, arena), late: multipliers };
}

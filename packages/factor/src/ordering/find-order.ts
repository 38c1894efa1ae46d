import { MemoryError } from "@spal/kernels";
import { type Arena, type HeapMatrix, withArena } from "@spal/kernels/wasm";
import type { Analysis, OrderingName } from "../symbolic/analysis";
import { type EliminationTree, eliminate } from "../symbolic/elimination-tree";
import { allocateInts, allocateRecord, PURPOSE, wasm, withScratch } from "../symbolic/module";
import type { Settings } from "../symbolic/options";
import { dissect, dissectionTime, oneStage } from "./dissection";
import { buildGraph, findVertices, type Graph, type Vertices } from "./graph";

export interface Ordered extends EliminationTree {
  readonly name: Analysis["ordering"];
  readonly vertices: Vertices;
  /** Has the same factor as A + Aᵀ in this order, though perhaps not all of its edges. */
  readonly graph: Graph;
}

/** Rough nanoseconds that the numeric phase takes for a flop. */
const FLOP_TIME = 0.02;
/** The share of the flops that dissection can be expected to save where they are many, as in 3-D. */
const DISSECTION_SAVING = 0.4;

function orderAsGiven(name: "natural" | "given", order: Int32Array, vertices: Vertices, arena: Arena): Ordered {
  const graph = buildGraph(vertices, arena);
  return { name, vertices, graph, ...eliminate(graph, arena.copy(order, PURPOSE), arena) };
}

function orderBy(name: Exclude<OrderingName, "natural">, vertices: Vertices, threads: number, arena: Arena): Ordered {
  const { orderGreedily, adoptSkeleton } = wasm.exports;
  const { pattern, groups, unknowns, multiplierEntries } = vertices;
  const graph = buildGraph(vertices, arena);
  const { record, size, edges } = graph;
  const order = allocateInts(arena, size);
  withArena((temporary) => {
    const stages = name === "nested-dissection" ? dissect(graph, threads, temporary) : oneStage(graph, temporary);
    const skeleton = allocateRecord(temporary, [allocateInts(temporary, edges / 2 + 2 * size), 0]);
    const byFill = Number(name !== "minimum-degree");
    withScratch(13 * size + edges + unknowns + 2 * multiplierEntries + 67_600, () =>
      orderGreedily(pattern, groups, record, byFill, stages.count, stages.stage, order, skeleton),
    );
    adoptSkeleton(record, skeleton);
  });
  return { name, vertices, graph, ...eliminate(graph, order, arena) };
}

/** The choice rests on the matrix alone: neither the clock nor the thread count enters it. */
function orderByCost(vertices: Vertices, threads: number, arena: Arena): Ordered {
  const greedy = orderBy("minimum-fill", vertices, threads, arena);
  if (DISSECTION_SAVING * FLOP_TIME * greedy.flops < dissectionTime(greedy.graph)) return greedy;
  try {
    const dissected = orderBy("nested-dissection", vertices, threads, arena);
    return dissected.flops < greedy.flops ? dissected : greedy;
  } catch (error) {
    // The caller still learns what a factor would cost.
    if (error instanceof MemoryError) return greedy;
    throw error;
  }
}

export function findOrder(A: HeapMatrix, { ordering, multipliers, byValue, threads }: Settings, arena: Arena): Ordered {
  const isFixed = typeof ordering === "object" || ordering === "natural";
  const vertices = findVertices(A, isFixed ? 0 : A.rows - multipliers, byValue, arena);
  if (typeof ordering === "object") return orderAsGiven("given", ordering, vertices, arena);
  if (ordering === "natural") {
    const identity = new Int32Array(A.rows).map((_, k) => k);
    return orderAsGiven(ordering, identity, vertices, arena);
  }
  return ordering === "auto" ? orderByCost(vertices, threads, arena) : orderBy(ordering, vertices, threads, arena);
}

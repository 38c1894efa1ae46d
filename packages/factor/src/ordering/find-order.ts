import { MemoryError } from "@spal/kernels";
import type { Arena, HeapMatrix } from "@spal/kernels/wasm";
import type { Analysis, OrderingName } from "../symbolic/analysis";
import { type EliminationTree, eliminate } from "../symbolic/elimination-tree";
import { PURPOSE, wasm, withScratch } from "../symbolic/module";
import type { Settings } from "../symbolic/options";
import { cube, dissect, dissectionTime, oneStage, type Stages } from "./dissection";
import { buildGraph, findVertices, type Graph, type Vertices } from "./graph";
import { orderGreedily } from "./greedy";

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

/**
 * A low estimate of the flops of a greedy order, for the cube of the frontier that a search forecasts. Where even that
 * pays for a dissection, the greedy order is not tried.
 */
const FLOPS_PER_CUBE = 0.08;
/** With a greedy order in hand, a dissection must pay for a second one too, on a graph where it tends to save less. */
const SECOND_TRY = 2;
/** A wider separator than this share of the unknowns is no mesh's, and a greedy order may be far better. */
const WIDEST_OF_MESH = 0.1;

type Greedy = Exclude<OrderingName, "natural">;

function orderAsGiven(name: "natural" | "given", order: Int32Array, vertices: Vertices, arena: Arena): Ordered {
  const graph = buildGraph(vertices, arena);
  return { name, vertices, graph, ...eliminate(graph, arena.copy(order, PURPOSE), arena) };
}

/** Uses up the graph. */
function orderInStages(name: Greedy, vertices: Vertices, graph: Graph, stages: Stages, arena: Arena): Ordered {
  return { name, vertices, graph, ...orderGreedily(vertices, graph, stages, name !== "minimum-degree", arena) };
}

function orderBy(name: Greedy, vertices: Vertices, arena: Arena): Ordered {
  const graph = buildGraph(vertices, arena);
  const stages = name === "nested-dissection" ? dissect(graph, false, vertices.threads, arena) : oneStage(graph, arena);
  return orderInStages(name, vertices, graph, stages, arena);
}

/** The choice rests on the matrix alone: neither the clock nor the thread count enters it. */
function orderByCost(vertices: Vertices, arena: Arena): Ordered {
  const { unknowns, threads } = vertices;
  let unused: Graph | undefined = buildGraph(vertices, arena);
  const { record, size } = unused;
  const leastFlops = dissectionTime(unused) / (DISSECTION_SAVING * FLOP_TIME);
  const takeGraph = (): Graph => {
    const graph = unused ?? buildGraph(vertices, arena);
    unused = undefined;
    return graph;
  };
  function greedily(): Ordered {
    const graph = takeGraph();
    return orderInStages("minimum-fill", vertices, graph, oneStage(graph, arena), arena);
  }
  const frontier = withScratch(2 * size, () => wasm.exports.forecastFrontier(record, unknowns));
  let greedy = FLOPS_PER_CUBE * cube(frontier) > leastFlops ? undefined : greedily();
  if (greedy !== undefined && greedy.flops < SECOND_TRY * leastFlops) return greedy;
  try {
    const graph = takeGraph();
    const stages = dissect(graph, true, threads, arena);
    const dissected = orderInStages("nested-dissection", vertices, graph, stages, arena);
    if (stages.widest > WIDEST_OF_MESH * unknowns || stages.widest === 0) greedy ??= greedily();
    return greedy !== undefined && greedy.flops <= dissected.flops ? greedy : dissected;
  } catch (error) {
    // The caller still learns what a factor would cost.
    if (error instanceof MemoryError) return greedy ?? greedily();
    throw error;
  }
}

export function findOrder(A: HeapMatrix, { ordering, multipliers, byValue, threads }: Settings, arena: Arena): Ordered {
  const isFixed = typeof ordering === "object" || ordering === "natural";
  const vertices = findVertices(A, isFixed ? 0 : A.rows - multipliers, byValue, threads, arena);
  if (typeof ordering === "object") return orderAsGiven("given", ordering, vertices, arena);
  if (ordering === "natural") {
    const identity = new Int32Array(A.rows).map((_, k) => k);
    return orderAsGiven(ordering, identity, vertices, arena);
  }
  return ordering === "auto" ? orderByCost(vertices, arena) : orderBy(ordering, vertices, arena);
}

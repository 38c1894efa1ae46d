import { type Arena, runBlocks, runTeam, withArena } from "@spal/kernels/wasm";
import { type EliminationTree, eliminate } from "../symbolic/elimination-tree";
import { allocateInts, allocateRecord, wasm, withScratch } from "../symbolic/module";
import type { Stages } from "./dissection";
import type { Graph, Vertices } from "./graph";

/** Rough nanoseconds per edge: of the search for a seam, and of the halves' eliminations. */
const [SEARCH_TIME, ORDER_TIME] = [1, 20];
/** The words of a Halves in assembly/ordering/greedy/halves.ts that start as 0. */
const HALVES_STATE = 7;

/** The graph is left with only those edges that the factor's structure needs. */
export function orderGreedily(
  vertices: Vertices,
  graph: Graph,
  stages: Stages,
  byFill: boolean,
  arena: Arena,
): EliminationTree {
  const { forkHalves, finishOrder, readAbsorptionTree, adoptSkeleton } = wasm.exports;
  const { pattern, groups, unknowns, multiplierEntries, threads } = vertices;
  const { record, size, edges } = graph;
  const [order, parent, count] = Array.from({ length: 3 }, () => allocateInts(arena, size));
  const flops = withArena((temporary) => {
    const ints = (length: number): number => allocateInts(temporary, length);
    const skeleton = allocateRecord(temporary, [ints(0.75 * edges + 2 * size), 0]);
    const halves = allocateRecord(temporary, [record, ints(size), ints(size), ...Array(HALVES_STATE).fill(0)]);
    const known = withScratch(13 * size + edges + 2 * (unknowns + multiplierEntries) + 135_400, () => {
      const args = [halves, pattern, groups, Number(byFill), stages.stage, order, skeleton];
      runTeam(Math.min(threads, 2), SEARCH_TIME * edges, { kernel: wasm.kernels.startOrder, args });
      if (forkHalves(halves)) {
        runBlocks(threads, 2, ORDER_TIME * edges, [{ kernel: wasm.kernels.orderHalves, args: [halves] }]);
      }
      finishOrder(halves, stages.count);
      return readAbsorptionTree(halves, parent, count);
    });
    adoptSkeleton(record, skeleton);
    return known;
  });
  return flops < 0 ? eliminate(graph, order, arena) : { order, parent, count, flops };
}

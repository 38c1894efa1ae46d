import { type Arena, type HeapMatrix, heap, withArena } from "@spal/kernels/wasm";
import { allocateInts, allocateRecord, wasm, withScratch } from "./module";

/** The graph of A + Aᵀ, each of whose vertices stands for a group of unknowns. Arrays are heap addresses. */
export interface Graph {
  readonly unknowns: number;
  readonly vertices: number;
  /** Each edge counts at both its ends. */
  readonly edges: number;
  /** The Graph of assembly/analysis/graph.ts. */
  readonly record: number;
  /** i32[unknowns]. */
  readonly vertexOf: number;
  /** i32[vertices] and i32[unknowns]: the unknowns of each vertex, as a chain. */
  readonly firstMember: number;
  readonly nextMember: number;
}

/** Only the first `groupable` unknowns may share a vertex. The others are the last vertices, in their own order. */
export function buildGraph(A: HeapMatrix, groupable: number, arena: Arena): Graph {
  const { findIndistinguishable, numberGroups, listArcs, symmetrize } = wasm.exports;
  const { rows: unknowns, rowStart, column } = A;
  const ints = (length: number): number => allocateInts(arena, length);
  const [vertexOf, firstMember, nextMember, weight] = [ints(unknowns), ints(unknowns), ints(unknowns), ints(unknowns)];
  withScratch(4 * groupable, () => findIndistinguishable(rowStart, column, unknowns, groupable, vertexOf));
  const vertices = numberGroups(unknowns, vertexOf, firstMember, nextMember, weight);
  const start = ints(vertices + 1);
  return withArena((temporary) => {
    const arcStart = allocateInts(temporary, vertices + 1);
    const arcs = allocateInts(temporary, A.entries + 1);
    const count = withScratch(vertices, () =>
      listArcs(rowStart, column, vertices, vertexOf, firstMember, nextMember, arcStart, arcs),
    );
    const record = allocateRecord(arena, [vertices, start, ints(2 * count), weight]);
    withScratch(2 * vertices + count, () => symmetrize(arcStart, arcs, record));
    const edges = heap.i32(start, vertices + 1)[vertices];
    return { unknowns, vertices, edges, record, vertexOf, firstMember, nextMember };
  });
}

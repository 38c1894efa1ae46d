import { type Arena, type HeapMatrix, heap } from "@spal/kernels/wasm";
import { allocateInts, allocateRecord, patternOf, wasm, withScratch } from "../symbolic/module";

/** Which unknowns each vertex stands for, and the matrix that the edges come from. Arrays are heap addresses. */
export interface Vertices {
  readonly unknowns: number;
  /** The unknowns from this one on are multipliers. */
  readonly primals: number;
  readonly count: number;
  /** i32[count]. */
  readonly weight: number;
  /** The Pattern and the Groups of assembly/ordering/graph. */
  readonly pattern: number;
  readonly groups: number;
  /** The entries of A, and those in the rows of multipliers. */
  readonly entries: number;
  readonly multiplierEntries: number;
}

/** The Graph of assembly/ordering/graph/graph.ts. */
export interface Graph {
  readonly record: number;
  readonly size: number;
  /** Of the graph as it was built. Each edge counts at both its ends. */
  readonly edges: number;
}

/** Every vertex of several unknowns holds one of the first `primals`. The others are the last, in their own order. */
export function findVertices(A: HeapMatrix, primals: number, byValue: boolean, arena: Arena): Vertices {
  const { findIndistinguishable, findTwins, hostMultipliers, numberGroups } = wasm.exports;
  const { rows: unknowns, entries } = A;
  const pattern = patternOf(A, primals, arena, byValue);
  const [vertexOf, firstMember, nextMember, weight] = Array.from({ length: 4 }, () => allocateInts(arena, unknowns));
  const reserved = allocateInts(arena, primals);
  const groups = allocateRecord(arena, [vertexOf, firstMember, nextMember, reserved]);
  withScratch(2 * primals, () => findIndistinguishable(pattern, vertexOf));
  if (primals > 0 && primals < unknowns) withScratch(2 * primals + 512, () => findTwins(pattern, vertexOf));
  hostMultipliers(pattern, vertexOf, reserved);
  const count = numberGroups(unknowns, groups, weight);
  const multiplierEntries = entries - heap.i32(A.rowStart, unknowns + 1)[primals];
  return { unknowns, primals, count, weight, pattern, groups, entries, multiplierEntries };
}

export function buildGraph({ count: size, weight, entries, pattern, groups }: Vertices, arena: Arena): Graph {
  const { listEdges, symmetrize } = wasm.exports;
  function emptyGraph(room: number): { record: number; countEdges(): number } {
    const start = allocateInts(arena, size + 1);
    const record = allocateRecord(arena, [size, start, allocateInts(arena, room + 1), weight]);
    return { record, countEdges: () => heap.i32(start, size + 1)[size] };
  }
  const directed = emptyGraph(entries);
  const isSymmetric = withScratch(size, () => listEdges(pattern, groups, directed.record));
  const edges = directed.countEdges();
  if (isSymmetric) return { record: directed.record, size, edges };
  const { record, countEdges } = emptyGraph(2 * edges);
  withScratch(2 * size + edges, () => symmetrize(directed.record, record));
  return { record, size, edges: countEdges() };
}

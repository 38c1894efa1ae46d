import type { Arena, HeapMatrix } from "@spal/kernels/wasm";
import { allocateInts, allocateRecord, wasm, withScratch } from "../symbolic/module";

/** Which unknowns each vertex stands for, and the matrix that the edges come from. Arrays are heap addresses. */
export interface Vertices {
  readonly unknowns: number;
  readonly count: number;
  /** The vertices from this one on are single unknowns, which come last in their fronts. */
  readonly firstMultiplier: number;
  /** i32[count]. */
  readonly weight: number;
  /** The Pattern, the Groups and the Mirror of assembly/ordering/graph. */
  readonly pattern: number;
  readonly groups: number;
  readonly mirror: number;
  /** Entries of A + Aᵀ. */
  readonly entries: number;
}

/** The Graph of assembly/ordering/graph/graph.ts. */
export interface Graph {
  readonly record: number;
  readonly size: number;
  /** Of the graph as it was built. Each edge counts at both its ends. */
  readonly edges: number;
}

function mirrorOf(A: HeapMatrix, pattern: number, arena: Arena): { mirror: number; entries: number } {
  const first = allocateInts(arena, A.rows);
  for (let capacity = A.entries >> 5; ; ) {
    const mirror = allocateRecord(arena, [first, allocateInts(arena, 2 * capacity), capacity, 0]);
    const missing = withScratch(A.rows, () => wasm.exports.findMirror(pattern, mirror));
    if (missing <= capacity) return { mirror, entries: A.entries + missing };
    capacity = missing;
  }
}

/** Only the first `primals` unknowns may share a vertex. The others are the last vertices, in their own order. */
export function findVertices(A: HeapMatrix, primals: number, arena: Arena): Vertices {
  const { findIndistinguishable, findTwins, numberGroups } = wasm.exports;
  const pattern = allocateRecord(arena, [A.rows, primals, A.rowStart, A.column, A.value]);
  const [vertexOf, firstMember, nextMember, weight] = Array.from({ length: 4 }, () => allocateInts(arena, A.rows));
  withScratch(2 * primals, () => findIndistinguishable(pattern, vertexOf));
  if (primals > 0 && primals < A.rows) withScratch(2 * primals + 512, () => findTwins(pattern, vertexOf));
  const count = numberGroups(A.rows, vertexOf, firstMember, nextMember, weight);
  const groups = allocateRecord(arena, [vertexOf, firstMember, nextMember]);
  const firstMultiplier = count - (A.rows - primals);
  return { unknowns: A.rows, count, firstMultiplier, weight, pattern, groups, ...mirrorOf(A, pattern, arena) };
}

export function buildGraph(vertices: Vertices, arena: Arena): Graph {
  const { count: size, weight, entries, pattern, mirror, groups } = vertices;
  const record = allocateRecord(arena, [size, allocateInts(arena, size + 1), allocateInts(arena, entries + 1), weight]);
  return { record, size, edges: withScratch(size, () => wasm.exports.listEdges(pattern, mirror, groups, record)) };
}

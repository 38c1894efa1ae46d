import { type Arena, type HeapMatrix, heap, runBlocks, runTeam } from "@spal/kernels/wasm";
import { allocateInts, allocateRecord, patternOf, wasm, withScratch } from "../symbolic/module";

/** The edges are listed in parts, each with a mark for every vertex, and with at least so many entries of A. */
const [MOST_PARTS, LEAST_PART] = [4, 20_000];
/** Rough nanoseconds that this takes for an entry. */
const ENTRY_TIME = 3;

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
  /** The most that may work on the graph. */
  readonly threads: number;
}

/** The Graph of assembly/ordering/graph/graph.ts. */
export interface Graph {
  readonly record: number;
  readonly size: number;
  /** Of the graph as it was built. Each edge counts at both its ends. */
  readonly edges: number;
}

/** Every vertex of several unknowns holds one of the first `primals`. The others are the last, in their own order. */
export function findVertices(
  A: HeapMatrix,
  primals: number,
  byValue: boolean,
  threads: number,
  arena: Arena,
): Vertices {
  const { rows: unknowns, entries } = A;
  const pattern = patternOf(A, primals, arena, byValue);
  const [vertexOf, firstMember, nextMember, weight] = Array.from({ length: 4 }, () => allocateInts(arena, unknowns));
  const reserved = allocateInts(arena, primals);
  const groups = allocateRecord(arena, [vertexOf, firstMember, nextMember, reserved]);
  const multiplierEntries = entries - heap.i32(A.rowStart, unknowns + 1)[primals];
  const stage = { kernel: wasm.kernels.findLeaders, args: [pattern, groups, arena.zeros(4)] };
  withScratch(4 * primals + 512, () => runTeam(Math.min(threads, 2), multiplierEntries, stage));
  const count = wasm.exports.numberGroups(unknowns, groups, weight);
  return { unknowns, primals, count, weight, pattern, groups, entries, multiplierEntries, threads };
}

export function buildGraph({ count: size, weight, entries, pattern, groups, threads }: Vertices, arena: Arena): Graph {
  const { planParts, joinParts, symmetrize } = wasm.exports;
  function emptyGraph(room: number): { record: number; countEdges(): number } {
    const start = allocateInts(arena, size + 1);
    const record = allocateRecord(arena, [size, start, allocateInts(arena, room + 1), weight]);
    return { record, countEdges: () => heap.i32(start, size + 1)[size] };
  }
  const count = Math.min(threads, MOST_PARTS, 1 + Math.floor(entries / LEAST_PART));
  const directed = emptyGraph(entries + count);
  const isSymmetric = withScratch(count * (size + 16), () => {
    const parts = planParts(pattern, groups, directed.record, count) >>> 0;
    const args = [pattern, groups, directed.record, parts];
    runBlocks(count, count, ENTRY_TIME * entries, [{ kernel: wasm.kernels.listEdges, args }]);
    return joinParts(directed.record, parts, count);
  });
  const edges = directed.countEdges();
  if (isSymmetric) return { record: directed.record, size, edges };
  const { record, countEdges } = emptyGraph(2 * edges);
  withScratch(2 * size + edges, () => symmetrize(directed.record, record));
  return { record, size, edges: countEdges() };
}

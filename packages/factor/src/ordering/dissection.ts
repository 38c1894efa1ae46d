import { type Arena, heap, runBlocks, withArena } from "@spal/kernels/wasm";
import { allocateInts, allocateRecord, PURPOSE, wasm } from "../symbolic/module";
import type { Graph } from "./graph";

/** A constraint on a greedy order: the vertices of each stage come before those of the next. */
export interface Stages {
  readonly count: number;
  /** i32[vertices]. */
  readonly stage: number;
}

interface Piece {
  readonly first: number;
  readonly size: number;
  readonly edges: number;
}

/** A smaller piece is left to the greedy ordering, which sees its boundary too. */
const SMALLEST_PIECE = 120;
/** A graph without good separators can shed one small half after another. */
const GREATEST_DEPTH = 32;
/** The words of a Piece in assembly/ordering/dissection/pieces.ts, and where its results begin. */
const [PIECE_WORDS, RESULTS] = [8, 4];
/** Rough nanoseconds per edge, for one depth. */
const SPLIT_TIME = 35;
/** Rough nanoseconds that dissection takes before its code is warm. */
const START_TIME = 10e6;

export const dissectionTime = ({ size, edges }: Graph): number =>
  START_TIME + SPLIT_TIME * edges * Math.log2(1 + size / SMALLEST_PIECE);

/** No constraint at all. */
export function oneStage(graph: Graph, arena: Arena): Stages {
  const stage = allocateInts(arena, graph.size);
  wasm.exports.fill(stage, graph.size, 0);
  return { count: 1, stage };
}

/** Returns the two halves of each piece. Its separator follows them in `vertices`. */
function split(graph: Graph, pieces: Piece[], vertices: number, place: number, threads: number): [Piece, Piece][] {
  return withArena((arena) => {
    const fields = pieces.flatMap(({ first, size, edges }) => {
      const bytes = 4 * (48 * size + 7 * edges + 4096);
      return [first, size, arena.allocate(bytes, PURPOSE), bytes, 0, 0, 0, 0];
    });
    const records = allocateRecord(arena, fields);
    const cost = SPLIT_TIME * pieces.reduce((sum, { edges }) => sum + edges, 0);
    const args = [graph.record, vertices, place, records];
    runBlocks(threads, pieces.length, cost, [{ kernel: wasm.kernels.splitPieces, args }]);
    return pieces.map(({ first }, p) => {
      const [firstSize, secondSize, firstEdges, secondEdges] = heap.i32(records + 4 * (PIECE_WORDS * p + RESULTS), 4);
      return [
        { first, size: firstSize, edges: firstEdges },
        { first: first + firstSize, size: secondSize, edges: secondEdges },
      ];
    });
  });
}

/** The undivided pieces are stage 0, and each separator has a later stage than those within its halves. */
export function dissect(graph: Graph, threads: number, arena: Arena): Stages {
  const { gatherVertices, invert } = wasm.exports;
  const { stage } = oneStage(graph, arena);
  const vertices = allocateInts(arena, graph.size);
  const place = allocateInts(arena, graph.size);
  const size = gatherVertices(graph.record, vertices, place);
  const separatorsByDepth: (readonly [number, number])[][] = [];
  const isLarge = (piece: Piece): boolean => piece.size >= SMALLEST_PIECE;
  let pieces = [{ first: 0, size, edges: graph.edges }].filter(isLarge);
  while (pieces.length > 0 && separatorsByDepth.length < GREATEST_DEPTH) {
    invert(vertices, size, place);
    const halves = split(graph, pieces, vertices, place, threads);
    separatorsByDepth.push(
      pieces.map((piece, p) => [halves[p][1].first + halves[p][1].size, piece.first + piece.size]),
    );
    pieces = halves.flat().filter(isLarge);
  }
  const stageOf = heap.i32(stage, graph.size);
  const vertexAt = heap.i32(vertices, size);
  separatorsByDepth.forEach((separators, depth) => {
    for (const [from, to] of separators) {
      for (let k = from; k < to; k++) stageOf[vertexAt[k]] = separatorsByDepth.length - depth;
    }
  });
  return { count: separatorsByDepth.length + 1, stage };
}

import { type Arena, heap, runBlocks, withArena } from "@spal/kernels/wasm";
import { allocateInts, allocateRecord, PURPOSE, wasm } from "../symbolic/module";
import type { Graph } from "./graph";

/** A constraint on a greedy order: the vertices of each stage come before those of the next. */
export interface Stages {
  readonly count: number;
  /** i32[vertices]. */
  readonly stage: number;
  /** The unknowns in the widest separator. */
  readonly widest: number;
}

interface Piece {
  readonly first: number;
  readonly size: number;
  readonly edges: number;
  /** The unknowns in the latest separator that cut it off. */
  readonly cutBy: number;
}

/** A smaller piece is left to the greedy ordering, which sees its boundary too. */
const SMALLEST_PIECE = 120;
/** A graph without good separators can shed one small half after another. */
const GREATEST_DEPTH = 32;
/** The words of a Piece in assembly/ordering/dissection/pieces.ts, and where its results begin. */
const [PIECE_WORDS, RESULTS] = [9, 4];
/** Rough nanoseconds per edge, for one depth. */
const SPLIT_TIME = 35;
/** Rough nanoseconds that dissection takes before its code is warm. */
const START_TIME = 10e6;

/** A thrifty dissection still goes this deep, since a few separators gain little on their own. */
const LEAST_DEPTH = 4;
/** Rough nanoseconds of the numeric phase that splitting a piece saves, for the cube of the separator that cut it off. */
const SAVED_TIME = 0.04;

/** Of a thrifty dissection. */
export const dissectionTime = ({ edges }: Graph): number => START_TIME + SPLIT_TIME * edges * LEAST_DEPTH;

/** Exact in every engine, which `**` is not. */
export const cube = (x: number): number => x * x * x;

/** No constraint at all. */
export function oneStage(graph: Graph, arena: Arena): Stages {
  const stage = allocateInts(arena, graph.size);
  wasm.exports.fill(stage, graph.size, 0);
  return { count: 1, stage, widest: 0 };
}

/** Returns the two halves of each piece. Its separator follows them in `vertices`. */
function split(graph: Graph, pieces: Piece[], vertices: number, place: number, threads: number): [Piece, Piece][] {
  return withArena((arena) => {
    const fields = pieces.flatMap(({ first, size, edges }) => {
      const bytes = 4 * (48 * size + 7 * edges + 4096);
      return [first, size, arena.allocate(bytes, PURPOSE), bytes, 0, 0, 0, 0, 0];
    });
    const records = allocateRecord(arena, fields);
    const cost = SPLIT_TIME * pieces.reduce((sum, { edges }) => sum + edges, 0);
    const args = [graph.record, vertices, place, records];
    runBlocks(threads, pieces.length, cost, [{ kernel: wasm.kernels.splitPieces, args }]);
    return pieces.map(({ first, cutBy: earlier }, p) => {
      const results = heap.i32(records + 4 * (PIECE_WORDS * p + RESULTS), PIECE_WORDS - RESULTS);
      const [firstSize, secondSize, firstEdges, secondEdges, separator] = results;
      const cutBy = separator || earlier;
      return [
        { first, size: firstSize, edges: firstEdges, cutBy },
        { first: first + firstSize, size: secondSize, edges: secondEdges, cutBy },
      ];
    });
  });
}

/**
 * The undivided pieces are stage 0, and each separator has a later stage than those within its halves. A `thrifty`
 * dissection ends where a split would take longer than it saves.
 */
export function dissect(graph: Graph, thrifty: boolean, threads: number, arena: Arena): Stages {
  const { gatherVertices, invert } = wasm.exports;
  const { stage } = oneStage(graph, arena);
  const vertices = allocateInts(arena, graph.size);
  const place = allocateInts(arena, graph.size);
  const size = gatherVertices(graph.record, vertices, place);
  const separatorsByDepth: (readonly [number, number])[][] = [];
  const pays = (piece: Piece): boolean =>
    piece.size * 2 ** LEAST_DEPTH > 1.5 * size || SAVED_TIME * cube(piece.cutBy) > SPLIT_TIME * piece.edges;
  const isLarge = (piece: Piece): boolean => piece.size >= SMALLEST_PIECE && (!thrifty || pays(piece));
  let widest = 0;
  let pieces = [{ first: 0, size, edges: graph.edges, cutBy: 0 }].filter(isLarge);
  while (pieces.length > 0 && separatorsByDepth.length < GREATEST_DEPTH) {
    invert(vertices, size, place);
    const halves = split(graph, pieces, vertices, place, threads);
    separatorsByDepth.push(
      pieces.map((piece, p) => [halves[p][1].first + halves[p][1].size, piece.first + piece.size]),
    );
    widest = halves.reduce((most, [{ cutBy }]) => Math.max(most, cutBy), widest);
    pieces = halves.flat().filter(isLarge);
  }
  const stageOf = heap.i32(stage, graph.size);
  const vertexAt = heap.i32(vertices, size);
  separatorsByDepth.forEach((separators, depth) => {
    for (const [from, to] of separators) {
      for (let k = from; k < to; k++) stageOf[vertexAt[k]] = separatorsByDepth.length - depth;
    }
  });
  return { count: separatorsByDepth.length + 1, stage, widest };
}

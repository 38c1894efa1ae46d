// Nested dissection, one depth at a time. A piece is a range of `vertices`; splitting it rearranges that range into
// its first half, its second half and its separator. Pieces share nothing that is written, so threads can split them.
import { heartbeat } from "@spal/kernels/assembly/team";
import { copy, Ints, NONE, take, takeFilled, takeRecord, useScratch } from "../../symbolic/memory";
import { Graph } from "../graph/graph";
import { FIRST, Level, restartRandom, SECOND, SEPARATOR } from "./level";
import { separate } from "./separate";

@unmanaged
class Piece {
  first: i32;
  size: i32;
  scratch: usize;
  scratchBytes: usize;
  /** Results: the vertices in each half, their degrees summed, and the unknowns in the separator. */
  firstSize: i32;
  secondSize: i32;
  firstEdges: i32;
  secondEdges: i32;
  separatorWeight: i32;
}

/** Lists the vertices that are neither isolated nor dense, and returns their number. The others have no place. */
export function gatherVertices(graph: Graph, vertices: Ints, place: Ints): i32 {
  const dense = graph.denseDegree();
  let count = 0;
  for (let v = 0; v < graph.size; v++) {
    place[v] = NONE;
    if (graph.degree(v) > 0 && graph.degree(v) <= dense) vertices[count++] = v;
  }
  return count;
}

/** Copies the edges from v that stay within the piece, whose vertices have the places from `first` on. */
export function extractVertex(graph: Graph, v: i32, place: Ints, first: i32, level: Level): void {
  const local = place[v] - first;
  const neighbours = graph.neighbours(v);
  const adjacent = level.adjacent;
  const size = level.size;
  let count = level.start[local];
  for (let k = 0, degree = graph.degree(v); k < degree; k++) {
    const w = place[neighbours[k]] - first;
    adjacent[count] = w;
    count += i32(u32(w) < u32(size));
  }
  level.start[local + 1] = count;
  level.weight[local] = graph.weight[v];
  level.totalWeight += graph.weight[v];
}

function extract(graph: Graph, members: Ints, place: Ints, piece: Piece): Level {
  const level = takeRecord<Level>();
  let edges = 0;
  for (let k = 0; k < piece.size; k++) edges += graph.degree(members[k]);
  level.size = piece.size;
  level.start = takeFilled(piece.size + 1, 0);
  level.weight = take(piece.size);
  level.adjacent = take(edges + 1);
  level.multiplicity = changetype<Ints>(0);
  level.totalWeight = 0;
  for (let k = 0; k < piece.size; k++) extractVertex(graph, members[k], place, piece.first, level);
  return level;
}

function splitPiece(graph: Graph, vertices: Ints, place: Ints, piece: Piece): void {
  useScratch(piece.scratch, piece.scratchBytes);
  restartRandom(piece.first + piece.size);
  const members = vertices.from(piece.first);
  const level = extract(graph, members, place, piece);
  const side = take(piece.size);
  separate(level, side);

  const before = take(piece.size);
  const sizes = takeFilled(3, 0);
  const edges = takeFilled(3, 0);
  copy(before, members, piece.size);
  piece.separatorWeight = 0;
  for (let k = 0; k < piece.size; k++) {
    if (side[k] === SEPARATOR) piece.separatorWeight += level.weight[k];
    sizes[side[k]]++;
    edges[side[k]] += graph.degree(members[k]);
  }
  piece.firstSize = sizes[FIRST];
  piece.secondSize = sizes[SECOND];
  piece.firstEdges = edges[FIRST];
  piece.secondEdges = edges[SECOND];
  const cursor = sizes;
  cursor[FIRST] = 0;
  cursor[SECOND] = piece.firstSize;
  cursor[SEPARATOR] = piece.firstSize + piece.secondSize;
  for (let k = 0; k < piece.size; k++) members[cursor[side[k]]++] = before[k];
}

/** For `runBlocks`. `place` is the inverse of `vertices`. A piece needs at least 16·size + edges words of scratch. */
export function splitPieces(first: i32, last: i32, graph: Graph, vertices: Ints, place: Ints, pieces: usize): void {
  for (let p = first; p < last; p++) {
    splitPiece(graph, vertices, place, changetype<Piece>(pieces + p * offsetof<Piece>()));
    heartbeat();
  }
}

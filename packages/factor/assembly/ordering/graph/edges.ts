// The graph of A + Aᵀ with each group of unknowns contracted to a vertex.
import { Ints, NONE, take, takeFilled } from "../../symbolic/memory";
import { Graph } from "./graph";
import { Groups } from "./groups";
import { Pattern } from "./pattern";

/** Appends w unless it is marked with v. There is no branch, as a repeat is about as likely as not. */
// @inline
function appendOnce(w: i32, v: i32, mark: Ints, adjacent: Ints, count: i32): i32 {
  const isNew = i32(mark[w] !== v);
  adjacent[count] = w;
  mark[w] = v;
  return count + isNew;
}

/** Sixty-four bits that look random, and are the same for (v, w) and (w, v). */
// @inline
export function hashOfEdge(v: i32, w: i32): u64 {
  let hash = ((u64(min(v, w)) << 32) | u64(max(v, w))) * u64(0x2545f491);
  hash = (hash ^ (hash >> 29)) * ((u64(0x9e3779b9) << 32) | u64(0x7f4a7c15));
  return hash ^ (hash >> 32);
}

/** Lists the neighbours that the rows of v name. Returns the hashes of the edges upwards less those downwards. */
export function listNeighbours(A: Pattern, groups: Groups, graph: Graph, v: i32, mark: Ints): u64 {
  const vertexOf = groups.vertexOf;
  const column = A.column;
  const value = A.value;
  const keepsZeros = i32(!A.byValue);
  const adjacent = graph.adjacent;
  const first = graph.start[v];
  let count = first;
  mark[v] = v;
  for (let i = groups.firstMember[v]; i !== NONE; i = groups.nextMember[i]) {
    for (let k = A.rowStart[i], end = A.rowStart[i + 1]; k < end; k++) {
      const counts = -(keepsZeros | i32(value[k] !== 0));
      count = appendOnce(vertexOf[i ^ ((i ^ column[k]) & counts)], v, mark, adjacent, count);
    }
  }
  graph.start[v + 1] = count;
  let balance: u64 = 0;
  for (let k = first; k < count; k++) {
    const downwards = u64(i64(adjacent[k] - v) >> 63);
    balance += (hashOfEdge(v, adjacent[k]) ^ downwards) - downwards;
  }
  return balance;
}

/**
 * Fills a graph, which has room for one more than the entries of A, with the edges of A alone. Returns whether those
 * of Aᵀ are the same, as they usually are. A checksum tells that without a transpose, and errs once in 2⁶⁴.
 * Scratch: size words.
 */
export function listEdges(A: Pattern, groups: Groups, graph: Graph): bool {
  const mark = takeFilled(graph.size, NONE);
  let balance: u64 = 0;
  graph.start[0] = 0;
  for (let v = 0; v < graph.size; v++) balance += listNeighbours(A, groups, graph, v, mark);
  return balance === 0;
}

/** Lists the neighbours of v, and the vertices that name v, which are reversed[start[v]] to reversed[start[v + 1] − 1]. */
export function joinNeighbours(directed: Graph, start: Ints, reversed: Ints, graph: Graph, v: i32, mark: Ints): void {
  const neighbours = directed.neighbours(v);
  const adjacent = graph.adjacent;
  let count = graph.start[v];
  for (let k = 0, end = directed.degree(v); k < end; k++) count = appendOnce(neighbours[k], v, mark, adjacent, count);
  for (let k = start[v], end = start[v + 1]; k < end; k++) count = appendOnce(reversed[k], v, mark, adjacent, count);
  graph.start[v + 1] = count;
}

/** Fills a graph, which has room for 2·edges + 1, with the edges of another both ways. Scratch: 2·size + edges words. */
export function symmetrize(directed: Graph, graph: Graph): void {
  const size = directed.size;
  const adjacent = directed.adjacent;
  const edges = directed.start[size];
  const start = takeFilled(size + 1, 0);
  const reversed = take(edges);
  for (let k = 0; k < edges; k++) start[adjacent[k]]++;
  for (let v = 0; v < size; v++) start[v + 1] += start[v];
  for (let v = size - 1; v >= 0; v--) {
    for (let k = directed.start[v], end = directed.start[v + 1]; k < end; k++) reversed[--start[adjacent[k]]] = v;
  }
  const mark = takeFilled(size, NONE);
  graph.start[0] = 0;
  for (let v = 0; v < size; v++) joinNeighbours(directed, start, reversed, graph, v, mark);
}

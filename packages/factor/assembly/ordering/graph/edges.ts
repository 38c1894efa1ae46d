// The graph of A + Aᵀ with each group of unknowns contracted to a vertex.
import { copy, fill, Ints, NONE, take, takeBytes, takeFilled } from "../../symbolic/memory";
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

/** The vertices `first` to `last` − 1, whose edges one thread lists. */
@unmanaged
export class Part {
  first: i32;
  last: i32;
  /** Room for one more than the entries in their rows. Until the parts are joined, `start` counts from here. */
  adjacent: Ints;
  mark: Ints;
  /** The hashes of the edges upwards less those downwards. */
  balance: u64;
}

// @inline
function partAt(parts: usize, index: i32): Part {
  return changetype<Part>(parts + index * offsetof<Part>());
}

/** Lists the neighbours that the rows of v name, from `first` on in its part. Returns its share of the balance. */
export function listNeighbours(A: Pattern, groups: Groups, graph: Graph, part: Part, v: i32, first: i32): u64 {
  const vertexOf = groups.vertexOf;
  const column = A.column;
  const value = A.value;
  const keepsZeros = i32(!A.byValue);
  const adjacent = part.adjacent;
  const mark = part.mark;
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
 * Cuts the vertices into parts with about as many entries each, for a graph that has room for the entries of A and one
 * more for each part. Scratch: size + 16 words for each part.
 */
export function planParts(A: Pattern, groups: Groups, graph: Graph, count: i32): usize {
  const parts = takeBytes(count * offsetof<Part>());
  const share = A.rowStart[A.size] / count;
  for (let index = 0, v = 0, entries = 0; index < count; index++) {
    const part = partAt(parts, index);
    part.first = v;
    part.adjacent = graph.adjacent.from(entries + index);
    part.mark = take(graph.size);
    if (index === count - 1) v = graph.size;
    for (; v < graph.size && entries < share * (index + 1); v++) {
      for (let i = groups.firstMember[v]; i !== NONE; i = groups.nextMember[i]) entries += A.length(i);
    }
    part.last = v;
  }
  return parts;
}

/** For `runBlocks`, over the parts. It lists the edges of A alone. */
export function listEdges(first: i32, last: i32, A: Pattern, groups: Groups, graph: Graph, parts: usize): void {
  for (let index = first; index < last; index++) {
    const part = partAt(parts, index);
    fill(part.mark, graph.size, NONE);
    let balance: u64 = 0;
    for (let v = part.first, count = 0; v < part.last; count = graph.start[++v]) {
      balance += listNeighbours(A, groups, graph, part, v, count);
    }
    part.balance = balance;
  }
}

/**
 * Closes the gaps between the parts. Returns whether the edges of Aᵀ are the same, as they usually are. A checksum
 * tells that without a transpose, and errs once in 2⁶⁴.
 */
export function joinParts(graph: Graph, parts: usize, count: i32): bool {
  const start = graph.start;
  let balance: u64 = 0;
  start[0] = 0;
  for (let index = 0; index < count; index++) {
    const part = partAt(parts, index);
    const before = start[part.first];
    balance += part.balance;
    if (index === 0) continue;
    for (let v = part.first; v < part.last; v++) start[v + 1] += before;
    copy(graph.adjacent.from(before), part.adjacent, start[part.last] - before);
  }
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

// The graph of A + Aᵀ with each group of unknowns contracted to a vertex. A is read once; only the contracted
// graph is transposed.
import { Graph } from "./graph";
import { Ints, NONE, take, takeFilled } from "./memory";

/**
 * Appends the vertices of `columns` that are not yet marked with v, and counts each in `incoming`.
 * There is no branch, as a repeat is about as likely as not.
 */
export function appendRow(columns: Ints, length: i32, vertexOf: Ints, v: i32, mark: Ints, arcs: Ints, count: i32): i32 {
  for (let k = 0; k < length; k++) {
    const w = vertexOf[columns[k]];
    arcs[count] = w;
    count += (mark[w] !== v) as i32;
    mark[w] = v;
  }
  return count;
}

/**
 * Lists the arcs v → w for which A has an entry in a row of v and a column of w, and returns their number.
 * `arcs` has room for one more than the entries of A. Scratch: `vertices` words.
 */
export function listArcs(
  rowStart: Ints,
  column: Ints,
  vertices: i32,
  vertexOf: Ints,
  firstMember: Ints,
  nextMember: Ints,
  arcStart: Ints,
  arcs: Ints,
): i32 {
  const mark = takeFilled(vertices, NONE);
  let count = 0;
  for (let v = 0; v < vertices; v++) {
    arcStart[v] = count;
    mark[v] = v;
    for (let i = firstMember[v]; i !== NONE; i = nextMember[i]) {
      count = appendRow(column.from(rowStart[i]), rowStart[i + 1] - rowStart[i], vertexOf, v, mark, arcs, count);
    }
  }
  arcStart[vertices] = count;
  return count;
}

export function countHeads(heads: Ints, length: i32, count: Ints): void {
  for (let k = 0; k < length; k++) count[heads[k]]++;
}

export function scatterTail(heads: Ints, length: i32, tail: i32, cursor: Ints, reversed: Ints): void {
  for (let k = 0; k < length; k++) {
    const at = cursor[heads[k]];
    cursor[heads[k]] = at + 1;
    reversed[at] = tail;
  }
}

/** Writes the union of two lists and returns its length. `union` may overlap `first` from below. */
export function unite(
  first: Ints,
  firstLength: i32,
  second: Ints,
  secondLength: i32,
  v: i32,
  mark: Ints,
  union: Ints,
): i32 {
  for (let k = 0; k < firstLength; k++) {
    const w = first[k];
    mark[w] = v;
    union[k] = w;
  }
  let length = firstLength;
  for (let k = 0; k < secondLength; k++) {
    if (mark[second[k]] !== v) union[length++] = second[k];
  }
  return length;
}

/** Fills the graph with the arcs and their reverses. It has room for twice the arcs. Scratch: 2·size + 1 + arcs words. */
export function symmetrize(arcStart: Ints, arcs: Ints, graph: Graph): void {
  const size = graph.size;
  const cursor = takeFilled(size + 1, 0);
  const reversed = take(arcStart[size]);
  for (let v = 0; v < size; v++) countHeads(arcs.from(arcStart[v]), arcStart[v + 1] - arcStart[v], cursor.from(1));
  for (let v = 0; v < size; v++) cursor[v + 1] += cursor[v];
  for (let v = 0; v < size; v++)
    scatterTail(arcs.from(arcStart[v]), arcStart[v + 1] - arcStart[v], v, cursor, reversed);
  const mark = takeFilled(size, NONE);
  let edges = 0;
  for (let v = 0, from = 0; v < size; from = cursor[v++]) {
    graph.start[v] = edges;
    const own = arcs.from(arcStart[v]);
    edges += unite(
      reversed.from(from),
      cursor[v] - from,
      own,
      arcStart[v + 1] - arcStart[v],
      v,
      mark,
      graph.adjacent.from(edges),
    );
  }
  graph.start[size] = edges;
}

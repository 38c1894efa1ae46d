// The graph of A + Aᵀ with each group of unknowns contracted to a vertex.
import { Ints, NONE, takeFilled } from "../../symbolic/memory";
import { Graph } from "./graph";
import { Mirror } from "./mirror";
import { Pattern } from "./pattern";

/** The unknowns of each vertex. */
@unmanaged
export class Groups {
  vertexOf: Ints;
  firstMember: Ints;
  nextMember: Ints;
}

/** Appends w unless it is marked with v. There is no branch, as a repeat is about as likely as not. */
// @inline
function appendOnce(w: i32, v: i32, mark: Ints, adjacent: Ints, count: i32): i32 {
  const isNew = i32(mark[w] !== v);
  adjacent[count] = w;
  mark[w] = v;
  return count + isNew;
}

export function listNeighbours(A: Pattern, mirror: Mirror, groups: Groups, graph: Graph, v: i32, mark: Ints): void {
  const vertexOf = groups.vertexOf;
  const column = A.column;
  const adjacent = graph.adjacent;
  let count = graph.start[v];
  mark[v] = v;
  for (let i = groups.firstMember[v]; i !== NONE; i = groups.nextMember[i]) {
    for (let k = A.rowStart[i], end = A.rowStart[i + 1]; k < end; k++) {
      count = appendOnce(vertexOf[column[k]], v, mark, adjacent, count);
    }
    for (let link = mirror.first[i]; link !== NONE; link = mirror.links[2 * link + 1]) {
      count = appendOnce(vertexOf[mirror.links[2 * link]], v, mark, adjacent, count);
    }
  }
  graph.start[v + 1] = count;
}

/** Fills the graph, which has room for one more than the entries of A + Aᵀ. Returns its edges. Scratch: size words. */
export function listEdges(A: Pattern, mirror: Mirror, groups: Groups, graph: Graph): i32 {
  const mark = takeFilled(graph.size, NONE);
  graph.start[0] = 0;
  for (let v = 0; v < graph.size; v++) listNeighbours(A, mirror, groups, graph, v, mark);
  return graph.start[graph.size];
}

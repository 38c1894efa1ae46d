// Breadth-first search finds components, and a separator that coarsening hides: the diagonal cut through a 5-point
// or 7-point grid, which is far smaller than a straight one.
import { fill, Ints, NONE, release, scratchTop, take, takeFilled } from "../../symbolic/memory";
import { Graph } from "../graph/graph";
import { FIRST, Level, SECOND, SEPARATOR } from "./level";
import { separatorCost } from "./refine";

/** Queues the neighbours of v that have no distance yet, and returns the queue's length. */
export function reachNeighbours(level: Graph, v: i32, distance: Ints, queue: Ints, queued: i32): i32 {
  const neighbours = level.neighbours(v);
  for (let k = 0, degree = level.degree(v); k < degree; k++) {
    const w = neighbours[k];
    if (distance[w] !== NONE) continue;
    distance[w] = distance[v] + 1;
    queue[queued++] = w;
  }
  return queued;
}

/** Lists the component of `root` by distance from it, and returns its size. */
function search(level: Level, root: i32, distance: Ints, queue: Ints): i32 {
  let queued = 1;
  queue[0] = root;
  distance[root] = 0;
  for (let next = 0; next < queued; next++) queued = reachNeighbours(level, queue[next], distance, queue, queued);
  return queued;
}

/** Deals the components out to the two halves. If there is only one, returns a vertex at its far end, else NONE. */
export function separateComponents(level: Level, side: Ints): i32 {
  const top = scratchTop();
  const queue = take(level.size);
  const distance = takeFilled(level.size, NONE);
  let lead = 0;
  let count = 0;
  for (let v = 0; v < level.size; v++) {
    if (distance[v] !== NONE) continue;
    count = search(level, v, distance, queue);
    for (let k = 0; k < count; k++) side[queue[k]] = lead > 0 ? SECOND : FIRST;
    lead += lead > 0 ? -count : count;
  }
  const farthest = count === level.size ? queue[count - 1] : NONE;
  release(top);
  return farthest;
}

/** Separates a connected graph by the vertices at the best distance from `root`, and returns the cost. */
export function separateByDistance(level: Level, root: i32, side: Ints): f64 {
  const top = scratchTop();
  const queue = take(level.size);
  const distance = takeFilled(level.size, NONE);
  search(level, root, distance, queue);
  const distances = distance[queue[level.size - 1]] + 1;
  const weightAt = queue;
  fill(weightAt, distances, 0);
  for (let v = 0; v < level.size; v++) weightAt[distance[v]] += level.weight[v];
  let best = 0;
  let bestCost: f64 = Infinity;
  for (let d = 0, nearer = 0; d < distances; nearer += weightAt[d++]) {
    const cost = separatorCost(nearer, level.totalWeight - nearer - weightAt[d], weightAt[d]);
    if (cost >= bestCost) continue;
    best = d;
    bestCost = cost;
  }
  for (let v = 0; v < level.size; v++) side[v] = distance[v] === best ? SEPARATOR : distance[v] < best ? FIRST : SECOND;
  release(top);
  return bestCost;
}

/** A search for a forecast covers this fraction of the unknowns. */
const SAMPLE = 16;

/**
 * What the frontier of a search would weigh halfway through the graph, if that is a solid. It is 0 if the graph is
 * in small pieces, or so well connected that it cannot be a mesh. Scratch: 2·size words.
 */
export function forecastFrontier(graph: Graph, unknowns: i32): f64 {
  const queue = take(graph.size);
  const distance = takeFilled(graph.size, NONE);
  let root = graph.size >> 1;
  while (root < graph.size && graph.degree(root) === 0) root++;
  if (root === graph.size) return 0;
  queue[0] = root;
  distance[root] = 0;
  for (let next = 0, queued = 1, covered = 0; next < queued; ) {
    for (const end = queued; next < end; next++) queued = reachNeighbours(graph, queue[next], distance, queue, queued);
    let frontier = 0;
    for (let k = next; k < queued; k++) frontier += graph.weight[queue[k]];
    covered += frontier;
    if (covered <= unknowns / SAMPLE) continue;
    // An area grows like the power ⅔ of a volume, for which ¾ stands here: that needs only square roots.
    const growth = sqrt(f64(unknowns) / 2 / covered);
    return covered > unknowns / 4 ? 0 : frontier * growth * sqrt(growth);
  }
  return 0;
}

// The lightest separator within a band around a given one, by maximum flow (Ashcraft and Liu, 1998; Sanders and Schulz,
// 2016). Moving one vertex at a time cannot find it where a whole sheet has to shift, as in a mesh of solids.
//
// Flow enters the band from the rest of the first half and leaves it for the rest of the second. Each vertex v is an
// entry node 2v and an exit node 2v + 1, joined by an arc that carries at most its weight. Edges carry any amount, from
// exits to entries. The flow is found by Dinic's method.
import { fill, Ints, NONE, release, scratchTop, take, takeFilled, takeRecord } from "../../symbolic/memory";
import { FIRST, Level, SECOND, SEPARATOR } from "./level";
import { separatorCost } from "./refine";

/** The most of a half's weight that the band takes, which bounds the imbalance of the new separator. */
const SHARE: f64 = 0.3;
/** On each side. More take more time, and find next to nothing more. */
const LAYERS = 2;

// Bits of `terminal`.
const SOURCE = 1;
const SINK = 2;

@unmanaged
export class Network {
  size: i32;
  /** The vertex of the level that each vertex of the band is. */
  vertex: Ints;
  start: Ints;
  adjacent: Ints;
  /** Parallel to `adjacent`: the flow from that neighbour. */
  inflow: Ints;
  /** By vertex: the flow through it, and the room for more. */
  through: Ints;
  room: Ints;
  terminal: Ints;
  /** By node: its distance from the source in arcs with room, and the next edge that a path may leave it by. */
  distance: Ints;
  cursor: Ints;
  /** Nodes: the queue of a search, or a path. */
  nodes: Ints;
}

/** Adds layers on one side of the separator, whose vertices are the first `separator` of the band. */
export function widenBand(
  level: Level,
  side: Ints,
  half: i32,
  budget: i32,
  separator: i32,
  net: Network,
  local: Ints,
): void {
  const vertex = net.vertex;
  let size = net.size;
  for (let layer = 0, from = 0, to = separator; layer < LAYERS; layer++, to = size) {
    const next = size;
    for (let at = from; at < to; at++) {
      const neighbours = level.neighbours(vertex[at]);
      for (let k = 0, degree = level.degree(vertex[at]); k < degree; k++) {
        const w = neighbours[k];
        if (local[w] !== NONE || side[w] !== half || level.weight[w] > budget) continue;
        budget -= level.weight[w];
        local[w] = size;
        vertex[size++] = w;
      }
    }
    from = next;
  }
  net.size = size;
}

/** Copies the edges of a vertex that stay in the band. One that leaves it makes the vertex a terminal. */
export function linkVertex(level: Level, side: Ints, net: Network, local: Ints, v: i32): void {
  const neighbours = level.neighbours(net.vertex[v]);
  const adjacent = net.adjacent;
  let count = net.start[v];
  let terminal = 0;
  for (let k = 0, degree = level.degree(net.vertex[v]); k < degree; k++) {
    const w = local[neighbours[k]];
    adjacent[count] = w;
    count += i32(w !== NONE);
    terminal |= (SOURCE << side[neighbours[k]]) & (w >> 31);
  }
  net.start[v + 1] = count;
  net.terminal[v] = terminal;
  net.room[v] = level.weight[net.vertex[v]];
}

function buildNetwork(level: Level, side: Ints, weights: Ints): Network {
  const net = takeRecord<Network>();
  const local = takeFilled(level.size, NONE);
  net.vertex = take(level.size);
  let separator = 0;
  for (let v = 0; v < level.size; v++) {
    if (side[v] !== SEPARATOR) continue;
    local[v] = separator;
    net.vertex[separator++] = v;
  }
  net.size = separator;
  // The larger half may give up its lead as well.
  const even = (1 - SHARE) * 0.5 * f64(weights[FIRST] + weights[SECOND]);
  for (let half = FIRST; half <= SECOND; half++) {
    widenBand(level, side, half, max(i32(f64(weights[half]) - even), weights[half] >> 4), separator, net, local);
  }
  const size = net.size;
  let edges = 0;
  for (let v = 0; v < size; v++) edges += level.degree(net.vertex[v]);
  net.start = takeFilled(size + 1, 0);
  net.adjacent = take(edges + 1);
  net.through = takeFilled(size, 0);
  net.room = take(size);
  net.terminal = take(size);
  net.distance = take(2 * size);
  net.cursor = take(2 * size);
  net.nodes = take(2 * size + 1);
  for (let v = 0; v < size; v++) linkVertex(level, side, net, local, v);
  net.inflow = takeFilled(net.start[size], 0);
  return net;
}

// @inline
function reach(node: i32, open: i32, next: i32, distance: Ints, queue: Ints, queued: i32): i32 {
  const isNew = open & i32(distance[node] === NONE);
  distance[node] += (next + 1) & -isNew;
  queue[queued] = node;
  return queued + isNew;
}

/** Finds the distances from the source. Returns whether the sink can be reached. */
export function measureDistances(net: Network): bool {
  const distance = net.distance;
  const adjacent = net.adjacent;
  const inflow = net.inflow;
  const queue = net.nodes;
  fill(distance, 2 * net.size, NONE);
  let queued = 0;
  for (let v = 0; v < net.size; v++) queued = reach(2 * v, net.terminal[v] & SOURCE, 0, distance, queue, queued);
  let terminals = 0;
  for (let at = 0; at < queued; at++) {
    const node = queue[at];
    const v = node >> 1;
    const next = distance[node] + 1;
    const end = net.start[v + 1];
    net.cursor[node] = net.start[v];
    if (node & 1) {
      terminals |= net.terminal[v];
      queued = reach(node - 1, i32(net.through[v] > 0), next, distance, queue, queued);
      for (let k = net.start[v]; k < end; k++) {
        const entry = 2 * adjacent[k];
        if (distance[entry] !== NONE) continue;
        distance[entry] = next;
        queue[queued++] = entry;
      }
    } else {
      queued = reach(node + 1, i32(net.room[v] > 0), next, distance, queue, queued);
      for (let k = net.start[v], left = net.through[v]; left > 0 && k < end; left -= inflow[k++]) {
        if (inflow[k] > 0) queued = reach(2 * adjacent[k] + 1, 1, next, distance, queue, queued);
      }
    }
  }
  return (terminals & SINK) !== 0;
}

/** A node one step further from the source that an arc with room leads to, or NONE. */
// @inline
function advance(net: Network, node: i32): i32 {
  const distance = net.distance;
  const adjacent = net.adjacent;
  const v = node >> 1;
  const isExit = node & 1;
  const next = distance[node] + 1;
  if (distance[node ^ 1] === next && (isExit ? net.through[v] : net.room[v]) > 0) return node ^ 1;
  if (!isExit && net.through[v] === 0) return NONE;
  const end = net.start[v + 1];
  let k = net.cursor[node];
  if (isExit) while (k < end && distance[2 * adjacent[k]] !== next) k++;
  else while (k < end && (net.inflow[k] === 0 || distance[2 * adjacent[k] + 1] !== next)) k++;
  net.cursor[node] = k;
  return k < end ? 2 * adjacent[k] + 1 - isExit : NONE;
}

/** Sends all that fits along the path of nodes 0 to `last`. */
function augment(net: Network, last: i32): void {
  const path = net.nodes;
  let amount = i32.MAX_VALUE;
  for (let step = 0; step < last; step++) {
    const node = path[step];
    if (path[step + 1] === (node ^ 1)) amount = min(amount, node & 1 ? net.through[node >> 1] : net.room[node >> 1]);
    else if (!(node & 1)) amount = min(amount, net.inflow[net.cursor[node]]);
  }
  for (let step = 0; step < last; step++) {
    const node = path[step];
    const v = node >> 1;
    if (path[step + 1] === (node ^ 1)) {
      net.through[v] += node & 1 ? -amount : amount;
      net.room[v] -= node & 1 ? -amount : amount;
    } else if (node & 1) {
      let k = net.start[path[step + 1] >> 1];
      while (net.adjacent[k] !== v) k++;
      net.inflow[k] += amount;
    } else {
      net.inflow[net.cursor[node]] -= amount;
    }
  }
}

/** Fills every shortest path from an entry at the source. A node that leads nowhere loses its distance. */
export function saturatePaths(net: Network, entry: i32): void {
  const path = net.nodes;
  path[0] = entry;
  for (let last = 0; last >= 0; ) {
    const node = path[last];
    if (node & 1 && net.terminal[node >> 1] & SINK) {
      augment(net, last);
      last = 0;
      continue;
    }
    const next = advance(net, node);
    if (next === NONE) net.distance[path[last--]] = NONE;
    else path[++last] = next;
  }
}

// @inline
function sideOfCut(net: Network, v: i32): i32 {
  return net.distance[2 * v + 1] !== NONE ? FIRST : net.distance[2 * v] !== NONE ? SEPARATOR : SECOND;
}

/** The scratch that `cutBand` may take, in words. */
export function cuttingWords(level: Level): usize {
  return usize(level.size) * 12 + usize(level.start[level.size]) * 2 + 128;
}

/** Replaces the separator by the lightest in its band if that costs less, and returns the cost. */
export function cutBand(level: Level, side: Ints): f64 {
  const top = scratchTop();
  const weights = takeFilled(3, 0);
  for (let v = 0; v < level.size; v++) weights[side[v]] += level.weight[v];
  const before = separatorCost(weights[FIRST], weights[SECOND], weights[SEPARATOR]);
  const net = buildNetwork(level, side, weights);
  while (measureDistances(net)) {
    for (let v = 0; v < net.size; v++) if (net.terminal[v] & SOURCE) saturatePaths(net, 2 * v);
  }
  for (let v = 0; v < net.size; v++) {
    weights[side[net.vertex[v]]] -= level.weight[net.vertex[v]];
    weights[sideOfCut(net, v)] += level.weight[net.vertex[v]];
  }
  const after = separatorCost(weights[FIRST], weights[SECOND], weights[SEPARATOR]);
  if (after < before) for (let v = 0; v < net.size; v++) side[net.vertex[v]] = sideOfCut(net, v);
  release(top);
  return min(before, after);
}

// Orders each group by the distance in the graph from one of its far ends, which a first breadth-first search finds
// (George and Liu, 1979). It owes nothing to the numbering. The searches of all groups advance together, and each
// level hands the ghosts that it has reached to their owners.
import type { ParallelMatrix } from "../rows/parallel-matrix";
import { lengthsOf } from "../rows/rows";
import type { Ordering } from "./bisection";

/** The connected pieces of a group that are searched. Any others come last. */
const MOST_PIECES = 8;
/** A row with more entries than this times √N, such as that of a mean value, would bring everything close together. */
const DENSE = 10;
const UNREACHED = -1;

/** For each group, the own unknown with the highest score of any rank, if this rank has it. A score of 0 is no bid. */
function highestOfEachGroup(K: ParallelMatrix, group: Float64Array, score: (i: number) => number): number[] {
  const { communicator, count } = K.ownership;
  const [best, bids] = [new Int32Array(communicator.size), new Float64Array(communicator.size)];
  for (let i = 0; i < count; i++) if (score(i) > bids[group[i]]) [best[group[i]], bids[group[i]]] = [i, score(i)];
  // Rank g is the judge for group g.
  const counts = new Int32Array(communicator.size).fill(1);
  const received = communicator.exchange({ values: bids, counts }).values;
  const highest = received.reduce((most, bid) => Math.max(most, bid));
  const winners = communicator.fromEach(highest > 0 ? received.indexOf(highest) : -1);
  return Array.from(best).filter((_, g) => winners[g] === communicator.rank);
}

/** Numbers the levels around the seeds from `start`, within their groups. Returns the first number that is not used. */
function search(K: ParallelMatrix, graph: Graph, seeds: number[], level: Int32Array, start: number): number {
  const { ownership, local } = K;
  const { communicator, first, count } = ownership;
  const { rowStart, column } = local;
  const { group, leadsOn } = graph;
  let [front, depth] = [seeds, start];
  for (const seed of seeds) level[seed] = depth;
  while (communicator.total(front.length) > 0) {
    const next: number[] = [];
    const ghosts: number[] = [];
    depth++;
    for (const i of front) {
      for (let k = rowStart[i], end = leadsOn[i] ? rowStart[i + 1] : k; k < end; k++) {
        const j = column[k];
        if (level[j] !== UNREACHED || group[j] !== group[i]) continue;
        level[j] = depth;
        if (j < count) next.push(j);
        else ghosts.push(K.globalIndex(j));
      }
    }
    for (const index of communicator.exchange(ownership.byOwner(Int32Array.from(ghosts).sort())).values) {
      if (level[index - first] !== UNREACHED) continue;
      level[index - first] = depth;
      next.push(index - first);
    }
    front = next;
  }
  return depth;
}

interface Graph {
  /** For each local column. */
  readonly group: Float64Array;
  /** For each own row, whether a search goes on through it. */
  readonly leadsOn: Int32Array;
}

export function byDistance(K: ParallelMatrix): Ordering {
  const dense = DENSE * Math.sqrt(K.ownership.total);
  const leadsOn = lengthsOf(K.local).map((length) => Number(length > 1 && length <= dense));
  return (ownGroup) => {
    const graph = { group: K.withGhosts(ownGroup), leadsOn };
    const level = new Int32Array(K.local.columns).fill(UNREACHED);
    let depth = 0;
    for (let piece = 0; piece < MOST_PIECES; piece++) {
      const anywhere = highestOfEachGroup(K, graph.group, (i) => (level[i] === UNREACHED ? leadsOn[i] : 0));
      const trial = level.slice();
      if (search(K, graph, anywhere, trial, depth) === depth) break;
      const farEnds = highestOfEachGroup(K, graph.group, (i) => leadsOn[i] * (trial[i] - depth + 1));
      depth = search(K, graph, farEnds, level, depth);
    }
    return level.subarray(0, ownGroup.length).map((distance) => (distance === UNREACHED ? depth : distance));
  };
}

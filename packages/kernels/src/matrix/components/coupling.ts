// Whether a sample of the rows of G speaks for components that are coupled.
import { type PlacedBlock, seek } from "../placed-blocks";
import { type Layout, laneIn } from "./layout";

/**
 * Entries that lead to other components speak for a division into them, unless they fail to cancel, as they do where
 * it merely cuts through one field. Their share of a row, less a multiple of their sum, must reach LEAST_SCORE.
 */
const NET_PENALTY = 3;
export const LEAST_SCORE = 0.02;
const SCORED_ROWS = 500;
/** The share of a node's rows by which they may differ from copies of their mean. */
const MOST_DEVIATION = 0.4;
/** The share of the coupling that may reach nodes which no diagonal block does. Where one field is cut, it is half. */
const MOST_STRAY = 0.1;
const COMPARED_NODES = 60;

/** A stride through about `samples` of `count` items. It shares no factor with a number of components. */
export const strideFor = (count: number, samples: number): number => 6 * Math.floor(count / samples / 6) + 1;

/** The mean score of rows that couple the components by derivatives, as those of elasticity do. */
export function scoreCoupling(G: PlacedBlock, n: number, layout: Layout): number {
  const { rowStart, column, value } = G;
  const stride = strideFor(n, SCORED_ROWS);
  let total = 0;
  for (let i = 0; i < n; i += stride) {
    const own = laneIn(layout, i) & 3;
    let all = 0;
    let crossing = 0;
    let net = 0;
    for (let k = rowStart[i], end = seek(G, i, n); k < end; k++) {
      all += Math.abs(value[k]);
      if ((laneIn(layout, column[k]) & 3) === own) continue;
      crossing += Math.abs(value[k]);
      net += value[k];
    }
    if (all > 0) total += (crossing - NET_PENALTY * Math.abs(net)) / all;
  }
  return total / Math.ceil(n / stride);
}

/** Sums of sizes over the rows of a node: of all, of what is not a copy of the mean, and of the coupling and its strays. */
function measureNode(G: PlacedBlock, n: number, layout: Layout, node: number) {
  const { count, nodeStride, componentStride } = layout;
  // For each neighbour, the diagonal of its point block, and then the size of the rest.
  const neighbours = new Map<number, number[]>();
  for (let c = 0; c < count; c++) {
    const i = node * nodeStride + c * componentStride;
    for (let k = G.rowStart[i], end = seek(G, i, n); k < end; k++) {
      const lane = laneIn(layout, G.column[k]);
      const block = neighbours.get(lane >> 2) ?? [0, 0, 0, 0];
      neighbours.set(lane >> 2, block);
      if ((lane & 3) === c) block[c] = G.value[k];
      else block[3] += Math.abs(G.value[k]);
    }
  }
  const sums = { all: 0, deviation: 0, coupling: 0, stray: 0 };
  for (const block of neighbours.values()) {
    const mean = (block[0] + block[1] + block[2]) / count;
    sums.all += count * Math.abs(mean) + block[3];
    for (let c = 0; c < count; c++) sums.deviation += Math.abs(block[c] - mean);
    sums.deviation += block[3];
    sums.coupling += block[3];
    if (mean === 0) sums.stray += block[3];
  }
  return sums;
}

/** Whether G is copies of one matrix plus a coupling of lower order, as in Newton's method for a flow. Up to three. */
export function hasSimilarBlocks(G: PlacedBlock, n: number, layout: Layout): boolean {
  const nodes = n / layout.count;
  let [sampled, coupled, deviation, stray] = [0, 0, 0, 0];
  for (let node = 0; node < nodes; node += strideFor(nodes, COMPARED_NODES), sampled++) {
    const sums = measureNode(G, n, layout, node);
    if (sums.coupling === 0) continue;
    coupled++;
    deviation += sums.deviation / sums.all;
    stray += sums.stray / sums.coupling;
  }
  // Many nodes may be rows of boundary conditions.
  return coupled > sampled / 4 && deviation < MOST_DEVIATION * coupled && stray < MOST_STRAY * coupled;
}

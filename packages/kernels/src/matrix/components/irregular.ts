// Finds the nodes of a vector field among other unknowns, such as the displacements among the fluxes of poroelasticity,
// or where single components have been taken out. The rows of a node follow one another and reach the same columns.
import { type PlacedBlock, seek } from "../placed-blocks";
import { strideFor } from "./coupling";
import type { Layout } from "./layout";

/** The share of their nonzeros that two rows of a node have in common. On a regular grid a third of them cancel. */
const LEAST_OVERLAP = 0.6;
/** The share of a sample of rows that must be like the next, before all are read. A field of two components has half. */
const LEAST_TWINS = 0.25;
const SAMPLED_ROWS = 100;

function isLikeNext(G: PlacedBlock, n: number, i: number): boolean {
  const { rowStart, column, value } = G;
  const [endA, endB] = [seek(G, i, n), seek(G, i + 1, n)];
  let common = 0;
  let either = 0;
  for (let a = rowStart[i], b = rowStart[i + 1]; a < endA || b < endB; ) {
    const j = Math.min(a < endA ? column[a] : n, b < endB ? column[b] : n);
    const inA = a < endA && column[a] === j;
    const inB = b < endB && column[b] === j;
    const nonzeros = Number(inA && value[a++] !== 0) + Number(inB && value[b++] !== 0);
    if (nonzeros > 0) either++;
    if (nonzeros === 2) common++;
  }
  return common > LEAST_OVERLAP * either;
}

/** The component of the whole nodes that pull hardest on row i, or 0 if none does. */
function likeliestComponent(G: PlacedBlock, n: number, i: number, laneOf: Int32Array, alone: Uint8Array): number {
  const pulls = [0, 0, 0];
  let sign = 1;
  for (let k = G.rowStart[i], end = seek(G, i, n); k < end; k++) {
    if (G.column[k] === i) sign = Math.sign(G.value[k]);
    else if (!alone[G.column[k]]) pulls[laneOf[G.column[k]] & 3] -= G.value[k];
  }
  return pulls.reduce((best, pull, c) => (sign * pull > sign * pulls[best] ? c : best), 0);
}

function layoutOf(G: PlacedBlock, n: number, count: number, likeNext: Uint8Array): Layout {
  const [laneOf, alone] = [new Int32Array(n), new Uint8Array(n)];
  let nodes = 0;
  for (let i = 0; i < n; nodes++) {
    const length = likeNext[i] && (count === 2 || likeNext[i + 1]) ? count : 1;
    alone[i] = Number(length === 1);
    for (let c = 0; c < length; c++) laneOf[i++] = 4 * nodes + c;
  }
  for (let i = 0; i < n; i++) if (alone[i]) laneOf[i] += likeliestComponent(G, n, i, laneOf, alone);
  return { count, nodeStride: count, componentStride: 1, irregular: { nodes, laneOf } };
}

/** The layouts with nodes of two and of three components, or none if few rows are like the next. */
export function irregularLayouts(G: PlacedBlock, n: number): Layout[] {
  let surplus = 0;
  for (let i = 0; i + 1 < n; i += strideFor(n, SAMPLED_ROWS)) surplus += Number(isLikeNext(G, n, i)) - LEAST_TWINS;
  if (surplus <= 0) return [];
  const likeNext = new Uint8Array(n);
  for (let i = 0; i + 1 < n; i++) likeNext[i] = Number(isLikeNext(G, n, i));
  return [2, 3].map((count) => layoutOf(G, n, count, likeNext));
}

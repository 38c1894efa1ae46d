// The ranks agree on the components of G, by the tests that one process makes of its whole G.
import type { CsrMatrix } from "@spal/kernels";
import {
  type Components,
  compareCopies,
  hasSimilarBlocks,
  irregularLayouts,
  LANES,
  LEAST_SCORE,
  placeBlocks,
  SCALAR,
  scoreCoupling,
} from "@spal/kernels/wasm";
import { countBelow, distinct, indexRange } from "../rows/rows";
import type { Unknowns } from "./extended-matrix";

type Layout = Omit<Components, "blocks">;

/** A rank's own irregular nodes, followed by those of its ghosts as their owners have made them. */
function withGhostNodes({ ownership, scatter, end }: Unknowns, count: number, own: Layout | undefined): Layout {
  const laneOf = new Int32Array(end);
  const ownLanes = own?.irregular?.laneOf.subarray(0, ownership.count);
  laneOf.set(ownLanes ?? indexRange(0, ownership.count).map((i) => LANES * i));
  const nodes = ownership.count > 0 ? (laneOf[ownership.count - 1] >> 2) + 1 : 0;
  const before = ownership.communicator.sumBefore(nodes);
  const lanes = scatter.entries(Float64Array.from(laneOf, (lane) => LANES * before + lane));
  const nodeOf = Int32Array.from(lanes, (lane) => lane / LANES);
  const ghosts = distinct(nodeOf.slice());
  laneOf.set(
    nodeOf.map((node, k) => LANES * (nodes + countBelow(ghosts, node)) + (lanes[k] % LANES)),
    ownership.count,
  );
  return { count, nodeStride: count, componentStride: 1, irregular: { nodes: nodes + ghosts.length, laneOf } };
}

/** For the extended matrix K, whose primal unknowns are interleaved in nodes of `count`. */
export function agreeOnComponents(K: CsrMatrix, primal: Unknowns, count: number): Components {
  const { communicator, total, count: own } = primal.ownership;
  const [G, n] = [placeBlocks([[K]])[0], primal.end];
  // A score is a mean over all the rows, and the empty ones of the ghosts score nothing.
  const score = (layout: Layout): number => communicator.total(own > 0 ? n * scoreCoupling(G, n, layout) : 0) / total;
  if (count > 1) {
    const layout = { count, nodeStride: count, componentStride: 1 };
    const blocks = compareCopies(G, n, layout);
    if (communicator.all(blocks === "identical")) return { ...layout, blocks: "identical" };
    if (communicator.all(blocks !== undefined)) return { ...layout, blocks: "rounded" };
    if (count <= 3 && score(layout) > LEAST_SCORE) return { ...layout, blocks: "coupled" };
    const similar = count <= 3 && own > 0 && hasSimilarBlocks(G, n, layout);
    if (communicator.total(similar ? own : 0) > total / 2) return { ...layout, blocks: "similar" };
  }
  const found = irregularLayouts(G, n);
  if (communicator.all(found.length === 0)) return SCALAR;
  const layouts = [2, 3].map((size) =>
    withGhostNodes(
      primal,
      size,
      found.find((layout) => layout.count === size),
    ),
  );
  const scores = layouts.map(score);
  const best = Math.max(...scores);
  return best > LEAST_SCORE ? { ...layouts[scores.indexOf(best)], blocks: "coupled" } : SCALAR;
}

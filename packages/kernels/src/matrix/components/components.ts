// Finds the components of a vector field in G, from the matrix alone.
import type { PlacedBlock } from "../placed-blocks";
import { compareCopies } from "./copies";
import { hasSimilarBlocks, LEAST_SCORE, scoreCoupling } from "./coupling";
import { irregularLayouts } from "./irregular";
import { type Layout, regularLayouts } from "./layout";

export interface Components extends Layout {
  /**
   * G repeats one block for each, to the last bit or in single precision, as a vector Laplacian or an Oseen operator
   * does; or it does so but for a coupling of lower order; or it couples them by derivatives, as elasticity does.
   */
  readonly blocks: "identical" | "rounded" | "similar" | "coupled";
}

export const SCALAR: Components = { count: 1, nodeStride: 1, componentStride: 0, blocks: "identical" };

function bestCoupled(G: PlacedBlock, n: number, layouts: readonly Layout[]): Components | undefined {
  const scores = layouts.map((layout) => scoreCoupling(G, n, layout));
  const best = Math.max(...scores);
  return best > LEAST_SCORE ? { ...layouts[scores.indexOf(best)], blocks: "coupled" } : undefined;
}

/** The two to four components of the leading n×n part of a block, or SCALAR if it is not seen to have any. */
export function findComponents(G: PlacedBlock, n: number): Components {
  for (const layout of regularLayouts(n, [4, 3, 2])) {
    const blocks = compareCopies(G, n, layout);
    if (blocks !== undefined) return { ...layout, blocks };
  }
  // Similar blocks prove a layout. The score does not: convection cancels too, across a cut through one field.
  const similar = regularLayouts(n, [3, 2]).find((layout) => hasSimilarBlocks(G, n, layout));
  const coupled = bestCoupled(G, n, similar ? [similar] : regularLayouts(n, [2, 3, 4]));
  if (coupled !== undefined) return coupled;
  if (similar !== undefined) return { ...similar, blocks: "similar" };
  return bestCoupled(G, n, irregularLayouts(G, n)) ?? SCALAR;
}

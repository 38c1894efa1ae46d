/** Component c of node k is the unknown k·nodeStride + c·componentStride, unless the layout is irregular. */
export interface Layout {
  readonly count: number;
  readonly nodeStride: number;
  readonly componentStride: number;
  /** Where other unknowns lie among the nodes: 4·node + component for each unknown. The others are nodes by themselves. */
  readonly irregular?: { readonly nodes: number; readonly laneOf: Int32Array };
}

/** 4·node + component. */
export function laneIn({ count, nodeStride, componentStride, irregular }: Layout, unknown: number): number {
  if (irregular) return irregular.laneOf[unknown];
  if (nodeStride > 1) return 4 * ((unknown / count) | 0) + (unknown % count);
  return 4 * (unknown % componentStride) + ((unknown / componentStride) | 0);
}

/** The layouts of n unknowns with one of these numbers of components, in turn and interleaved. */
export const regularLayouts = (n: number, counts: readonly number[]): Layout[] =>
  counts
    .filter((count) => n % count === 0)
    .flatMap((count) => [
      { count, nodeStride: 1, componentStride: n / count },
      { count, nodeStride: count, componentStride: 1 },
    ]);

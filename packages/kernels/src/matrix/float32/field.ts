// A field is a range of unknowns, arranged in nodes of up to four lanes. Where the diagonal block of a field is the
// same matrix several times over, as for the components of a velocity, each copy gets a lane. The matrix is then
// stored and coarsened once, and one reading of it serves all the copies. Components that are coupled get a
// lane each too, and their matrix consists of point blocks.
import { heap } from "../../runtime/heap";
import type { Workspace } from "../../runtime/workspace";
import { SCALAR } from "../components/components";
import { wasm } from "../module";

export const LANES = 4;

export interface Field {
  /** It holds the unknowns from `start` to `end` − 1. */
  readonly start: number;
  readonly end: number;
  readonly nodes: number;
  /** The lanes in use. */
  readonly copies: number;
  /** i32[4·nodes]: the unknown in each lane, or −1. */
  readonly unknownInLane: number;
  /** i32[nodes]: the first unknown of each node. */
  readonly unknownAtNode: number;
  /** i32[end], of which those from `start` on exist: the node of each unknown. */
  readonly nodeOf: number;
  /** Likewise, 4·node + lane for each unknown. */
  readonly laneOf: number;
}

export function createField(owner: Workspace, start: number, end: number, components = SCALAR): Field {
  const { count: copies, nodeStride, componentStride: copyStride } = components;
  const nodes = components.irregular?.nodes ?? (end - start) / copies;
  const [unknownInLane, unknownAtNode] = [owner.allocate(4 * LANES * nodes), owner.allocate(4 * nodes)];
  // Addresses wrap around at 2³², so a table may begin before its memory does.
  const [nodeOf, laneOf] = [0, 1].map(() => (owner.allocate(4 * (end - start)) - 4 * start) >>> 0);
  const tables = [unknownInLane, unknownAtNode, nodeOf, laneOf] as const;
  if (components.irregular === undefined) {
    owner.run(wasm.kernels.arrangeNodes, nodes, 8 * nodes, start, copies, nodeStride, copyStride, ...tables);
  } else {
    const [inLane, atNode] = [heap.i32(unknownInLane, LANES * nodes).fill(-1), heap.i32(unknownAtNode, nodes)];
    const [toNode, toLane] = [nodeOf, laneOf].map((table) => heap.i32((table + 4 * start) >>> 0, end - start));
    toLane.set(components.irregular.laneOf);
    for (let i = end - start - 1; i >= 0; i--) {
      toNode[i] = toLane[i] >> 2;
      inLane[toLane[i]] = start + i;
      atNode[toNode[i]] = start + i;
    }
  }
  return { start, end, nodes, copies, unknownInLane, unknownAtNode, nodeOf, laneOf };
}

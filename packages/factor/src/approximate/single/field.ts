// A field is a range of unknowns, arranged in nodes of up to four lanes. Where the diagonal block of a field is the
// same matrix several times over, as for the components of a velocity, each copy gets a lane. The matrix is then
// stored and coarsened once, and one reading of it serves all the copies.
import { heap } from "@spal/kernels/wasm";
import type { Workspace } from "../module";

export const LANES = 4;

export interface Field {
  /** It holds the unknowns from `start` to `end` − 1. */
  readonly start: number;
  readonly end: number;
  readonly nodes: number;
  readonly copies: number;
  /** i32[4·nodes]: the unknown in each lane, or −1. */
  readonly unknownInLane: number;
  /** i32[nodes]: the unknown in the first lane of each node. */
  readonly unknownAtNode: number;
  /** The node of each unknown from `start` on. */
  readonly nodeOf: Int32Array;
  /** 4·node + lane for each unknown from `start` on. */
  readonly laneOf: Int32Array;
}

/** Copy c of node k is the unknown start + k·nodeStride + c·copyStride. */
export interface Repetition {
  readonly copies: number;
  readonly nodeStride: number;
  readonly copyStride: number;
}

export const ONCE: Repetition = { copies: 1, nodeStride: 1, copyStride: 0 };

export function createField(owner: Workspace, start: number, end: number, repetition = ONCE): Field {
  const { copies, nodeStride, copyStride } = repetition;
  const nodes = (end - start) / copies;
  const [unknownInLane, unknownAtNode] = [owner.allocate(4 * LANES * nodes), owner.allocate(4 * nodes)];
  const [inLane, atNode] = [heap.i32(unknownInLane, LANES * nodes).fill(-1), heap.i32(unknownAtNode, nodes)];
  const [nodeOf, laneOf] = [new Int32Array(end - start), new Int32Array(end - start)];
  for (let node = 0; node < nodes; node++) {
    atNode[node] = start + node * nodeStride;
    for (let copy = 0; copy < copies; copy++) {
      const unknown = atNode[node] + copy * copyStride;
      inLane[LANES * node + copy] = unknown;
      nodeOf[unknown - start] = node;
      laneOf[unknown - start] = LANES * node + copy;
    }
  }
  return { start, end, nodes, copies, unknownInLane, unknownAtNode, nodeOf, laneOf };
}

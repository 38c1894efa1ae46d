// A field is a range of unknowns, arranged in nodes of up to four lanes. Where the diagonal block of a field is the
// same matrix several times over, as for the components of a velocity, each copy gets a lane. The matrix is then
// stored and coarsened once, and one reading of it serves all the copies.
import { type HeapMatrix, heap } from "@spal/kernels/wasm";
import { inRanges, type Workspace, wasm } from "../module";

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
  /** i32[end]: the node of each unknown. */
  readonly nodeOf: number;
  /** i32[end]: 4·node + lane for each unknown. */
  readonly laneOf: number;
}

/** Copy c of node k is the unknown start + k·nodeStride + c·copyStride. */
interface Repetition {
  readonly copies: number;
  readonly nodeStride: number;
  readonly copyStride: number;
}

const ONCE: Repetition = { copies: 1, nodeStride: 1, copyStride: 0 };

/** How the leading n×n block of A + diag(shift) repeats, with its copies one after another or interleaved. */
export function findRepetition({ rowStart, column, value }: HeapMatrix, n: number, shift: Float64Array): Repetition {
  const repeats = ({ copies, nodeStride, copyStride }: Repetition): boolean =>
    inRanges(n / copies, (first, last) => {
      const bound = (n / copies) * nodeStride;
      for (let offset = copyStride; offset < copies * copyStride; offset += copyStride) {
        if (!wasm.exports.rowsRepeat(first, last, rowStart, column, value, n, nodeStride, bound, offset)) return false;
        for (let i = first * nodeStride; i < last * nodeStride; i += nodeStride) {
          if (shift[i] !== shift[i + offset]) return false;
        }
      }
      return true;
    });
  const candidates = [4, 3, 2]
    .filter((copies) => n > 0 && n % copies === 0)
    .flatMap((copies) => [
      { copies, nodeStride: 1, copyStride: n / copies },
      { copies, nodeStride: copies, copyStride: 1 },
    ]);
  return candidates.find(repeats) ?? ONCE;
}

export function createField(owner: Workspace, start: number, end: number, repetition = ONCE): Field {
  const { copies, nodeStride, copyStride } = repetition;
  const nodes = (end - start) / copies;
  const lengths = [LANES * nodes, nodes, end, end];
  const [unknownInLane, unknownAtNode, nodeOf, laneOf] = lengths.map((length) => owner.allocate(4 * length));
  const [inLane, atNode] = [heap.i32(unknownInLane, LANES * nodes).fill(-1), heap.i32(unknownAtNode, nodes)];
  const [nodeOfUnknown, laneOfUnknown] = [heap.i32(nodeOf, end), heap.i32(laneOf, end)];
  for (let node = 0; node < nodes; node++) {
    atNode[node] = start + node * nodeStride;
    for (let copy = 0; copy < copies; copy++) {
      const unknown = atNode[node] + copy * copyStride;
      inLane[LANES * node + copy] = unknown;
      nodeOfUnknown[unknown] = node;
      laneOfUnknown[unknown] = LANES * node + copy;
    }
  }
  return { start, end, nodes, copies, unknownInLane, unknownAtNode, nodeOf, laneOf };
}

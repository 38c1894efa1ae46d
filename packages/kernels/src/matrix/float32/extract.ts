import type { Workspace } from "../../runtime/workspace";
import type { BlockedMatrix } from "../blocked/blocked-matrix";
import type { OwnField } from "../blocked/ghost-unknowns";
import type { Components } from "../components/components";
import { wasm } from "../module";
import { createField, LANES } from "./field";
import { allocateRows, type Float32Matrix } from "./float32-matrix";

/** The matrix diag(scale)·A·diag(scale), with `diagonal` in place of that of A. Both are addresses of f64 arrays. */
export interface ScaledMatrix {
  readonly A: BlockedMatrix;
  readonly scale: number;
  readonly diagonal: number;
}

/** The rows or the columns of a block: a field, with one index for each node or one for each lane. */
export interface Numbering {
  readonly field: OwnField;
  readonly by: "node" | "lane";
}

/** The primal unknowns of a stored matrix in nodes of these components, or its multipliers. */
export function fieldOf(
  owner: Workspace,
  A: BlockedMatrix,
  kind: "primal" | "multipliers",
  components?: Components,
): OwnField {
  const field = kind === "primal" ? createField(owner, 0, A.n, components) : createField(owner, A.n, A.size);
  return A.ghosts?.restrict(owner, field, kind) ?? field;
}

const sizeOf = ({ field, by }: Numbering): number => (by === "node" ? field.nodes : LANES * field.nodes);
const holds = ({ field }: Numbering, unknown: number): boolean => unknown >= field.start && unknown < field.end;

/** A block in single precision, times `sign`, and with `raise` added to its diagonal. */
export function extractBlock(
  owner: Workspace,
  { A, scale, diagonal }: ScaledMatrix,
  top: Numbering,
  left: Numbering = top,
  { sign = 1, raise = 0 } = {},
): Float32Matrix {
  const rows = sizeOf(top);
  const source = top.by === "node" ? top.field.unknownAtNode : top.field.unknownInLane;
  const place = left.by === "node" ? left.field.nodeOf : left.field.laneOf;
  const ghosts = left.field.columnsBy?.(left.by);
  const sources = A.blocks.filter((stored) => holds(top, stored.top) && holds(left, stored.left));
  const block = owner.withScratch((scratch) => {
    const lengths = scratch.zeros(4 * rows);
    for (const { address } of sources) owner.run(wasm.kernels.measureRows, rows, 5 * rows, address, source, lengths);
    return allocateRows(owner, rows, ghosts?.count ?? sizeOf(left), lengths);
  });
  for (const { address, entries } of sources) {
    const cost = 2 * entries + 10 * rows;
    owner.run(wasm.kernels.extractRows, rows, cost, address, source, place, scale, diagonal, raise, sign, block.table);
  }
  return { ...block, ghosts };
}

/** G in point blocks, for a field of up to three lanes. Each row begins with its diagonal block. */
export function extractPointBlocks(
  owner: Workspace,
  { A, scale, diagonal }: ScaledMatrix,
  field: OwnField,
): Float32Matrix {
  const { nodes, unknownInLane, laneOf } = field;
  const ghosts = field.columnsBy?.("node");
  const columns = ghosts?.count ?? nodes;
  // A process may have no primal unknowns, and so no G.
  const [G = { address: 0, entries: 0 }] = A.blocks;
  return owner.withScratch((scratch) => {
    const lengths = scratch.allocate(4 * nodes);
    function pass(table: number): void {
      const job = scratch.copy(Int32Array.of(G.address, nodes, unknownInLane, laneOf, scale, diagonal, lengths, table));
      owner.runTeam(
        wasm.kernels.extractNodes,
        2 * G.entries,
        job,
        scratch.zeros(4 * columns * owner.threads),
        4 * columns,
      );
    }
    pass(0);
    const result = allocateRows(owner, nodes, columns, lengths, "ascending", true);
    pass(result.table);
    return { ...result, ghosts };
  });
}

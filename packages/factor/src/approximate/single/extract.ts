import type { Workspace } from "../module";
import type { Parts } from "../stored/stored-matrix";
import { type Field, LANES } from "./field";
import { allocateRows, type SingleMatrix } from "./matrix";

/** The matrix diag(scale)·A·diag(scale), with `diagonal` in place of that of A. Both are addresses of f64 arrays. */
export interface ScaledMatrix {
  readonly A: Parts;
  readonly scale: number;
  readonly diagonal: number;
}

/** The rows or the columns of a block: a field, with one index for each node or one for each lane. */
export interface Side {
  readonly field: Field;
  readonly by: "node" | "lane";
}

const sizeOf = ({ field, by }: Side): number => (by === "node" ? field.nodes : LANES * field.nodes);
const holds = ({ field }: Side, unknown: number): boolean => unknown >= field.start && unknown < field.end;

/** A block in single precision, times `sign`, and with `raise` added to its diagonal. */
export function extractBlock(
  owner: Workspace,
  { A, scale, diagonal }: ScaledMatrix,
  top: Side,
  left: Side = top,
  { sign = 1, raise = 0 } = {},
): SingleMatrix {
  const rows = sizeOf(top);
  const source = top.by === "node" ? top.field.unknownAtNode : top.field.unknownInLane;
  const place = left.by === "node" ? left.field.nodeOf : left.field.laneOf;
  const parts = A.parts.filter((part) => holds(top, part.top) && holds(left, part.left));
  const block = owner.withScratch((scratch) => {
    const lengths = scratch.zeros(4 * rows);
    for (const { address } of parts) owner.run("measureRows", rows, 5 * rows, address, source, lengths);
    return allocateRows(owner, rows, sizeOf(left), lengths);
  });
  for (const { address, entries } of parts) {
    const cost = 2 * entries + 10 * rows;
    owner.run("extractRows", rows, cost, address, source, place, scale, diagonal, raise, sign, block.table);
  }
  return block;
}

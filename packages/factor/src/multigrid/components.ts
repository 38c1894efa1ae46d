// Where a matrix couples the components of a vector field, as in elasticity, it nearly annihilates a constant in each
// component alone, and an aggregate that mixes components can represent none of them. So the components are coarsened
// apart, and only the coarse matrix couples them again: the unknown-based approach of Ruge and Stüben (1987).
import { allocateRows, type Components, type Float32Matrix, type Workspace } from "@spal/kernels/wasm";
import { wasm } from "../preconditioner/module";

/** The address of a u8 array with the component of each row, or nothing unless the matrix couples several. */
export function labelComponents(owner: Workspace, rows: number, components: Components): number | undefined {
  if (components.blocks !== "coupled") return undefined;
  const labels = owner.allocate(rows);
  owner.run(wasm.kernels.labelComponents, rows, 4 * rows, components.componentStride, components.count, labels);
  return labels;
}

/** A without the entries between different components. */
export function withinComponents(owner: Workspace, A: Float32Matrix, components: number): Float32Matrix {
  const lengths = owner.allocate(4 * A.rows);
  owner.run(wasm.kernels.measureWithin, A.rows, A.entries, A.table, components, lengths);
  const within = allocateRows(owner, A.rows, A.columns, lengths);
  owner.run(wasm.kernels.copyWithin, A.rows, 2 * A.entries, A.table, components, within.table);
  return within;
}

/** The component of each of `count` aggregates. `of` is the i32 array with the aggregate of each row. */
export function coarseComponents(
  owner: Workspace,
  rows: number,
  components: number,
  { count, of }: { count: number; of: number },
): number {
  const coarse = owner.allocate(count);
  wasm.exports.inheritComponents(rows, of, components, coarse);
  return coarse;
}

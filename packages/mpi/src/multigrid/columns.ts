import { type DistributedAlgebra, type Ghosts, heap, type Workspace } from "@spal/kernels/wasm";
import { createHalo, type Halo } from "../rows/halo";
import type { Ownership } from "../rows/ownership";
import { countBelow } from "../rows/rows";
import { Scatter } from "../rows/scatter";

/** The columns of a rank's rows of a float32 matrix: its own, and then its ghosts. */
export class Columns implements Ghosts {
  readonly algebra: DistributedAlgebra;
  readonly ownership: Ownership;
  /** The global index of each ghost, ascending. */
  readonly indices: Int32Array;
  readonly scatter: Scatter;
  private readonly owner: Workspace;
  /** For each size of an entry, room for a vector with its ghosts. */
  private readonly extended = new Map<number, { address: number; halo: Halo }>();

  constructor(algebra: DistributedAlgebra, owner: Workspace, ownership: Ownership, indices: Int32Array) {
    this.algebra = algebra;
    this.owner = owner;
    this.ownership = ownership;
    this.indices = indices;
    this.scatter = new Scatter(ownership, indices);
  }

  get ownColumns(): number {
    return this.ownership.count;
  }

  get count(): number {
    return this.ownColumns + this.indices.length;
  }

  extend(x: number, entryBytes: number): number {
    const ownBytes = entryBytes * this.ownColumns;
    let room = this.extended.get(entryBytes);
    if (room === undefined) {
      const address = this.owner.allocate(entryBytes * this.count);
      room = { address, halo: createHalo(this.scatter, address + ownBytes, entryBytes) };
      this.extended.set(entryBytes, room);
    }
    room.halo.start(x);
    heap.u8(room.address, ownBytes).set(heap.u8(x, ownBytes));
    room.halo.finish();
    return room.address;
  }

  /** The column that has a global index, or −1. */
  localOf(global: number): number {
    const { ownership, indices } = this;
    if (ownership.owns(global)) return global - ownership.first;
    const ghost = countBelow(indices, global);
    return indices[ghost] === global ? ownership.count + ghost : -1;
  }
}

import { type DistributedAlgebra, type Ghosts, heap, type Workspace } from "@spal/kernels/wasm";
import { createHalo, type Halo } from "../rows/halo";
import { IndexTable } from "../rows/local-columns";
import type { Ownership } from "../rows/ownership";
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

  /** Replaces every `stride`th word, which is a global index, by the column that has it, or by −1. */
  localize(words: Int32Array, stride: number): void {
    const { first, count } = this.ownership;
    const table = new IndexTable();
    for (const index of this.indices) table.numberOf(index);
    for (let k = 0; k < words.length; k += stride) {
      const own = words[k] - first;
      if (own >= 0 && own < count) {
        words[k] = own;
      } else {
        const ghost = table.find(words[k]);
        words[k] = ghost < 0 ? -1 : count + ghost;
      }
    }
  }
}

import type { Distribution } from "@spal/core";
import { type CsrMatrix, fusedOperator, type Operator, type Peers, type Vector, type VectorSpace } from "@spal/kernels";
import {
  Arena,
  BlockedMatrix,
  type Field,
  type GhostUnknowns,
  heap,
  LANES,
  type OwnField,
  type Workspace,
} from "@spal/kernels/wasm";
import { createHalo, type Halo } from "../rows/halo";
import { Ownership } from "../rows/ownership";
import type { ParallelMatrix } from "../rows/parallel-matrix";
import { distinct, indexRange } from "../rows/rows";
import { together } from "../world/together";
import { RankAlgebra } from "./algebra";
import { Columns } from "./columns";
import { agreeOnComponents } from "./components";
import type { ExtendedMatrix, Unknowns } from "./extended-matrix";

type Apply = (x: { address: number }, y: { address: number }) => void;

/** A field of the extended matrix without its ghosts' nodes, which become the ghosts of its columns. */
function restrictField(owner: Workspace, field: Field, { ownership: unknowns, scatter, start }: Unknowns): OwnField {
  const { communicator, count } = unknowns;
  const nodeOf = heap.i32((field.nodeOf + 4 * start) >>> 0, count);
  const nodes = count > 0 ? nodeOf[count - 1] + 1 : 0;
  const ownership = new Ownership(communicator, nodes);
  const ghosts = distinct(new Int32Array(scatter.entries(nodeOf.map((node) => ownership.first + node))));
  const algebra = new RankAlgebra(communicator);
  const columns = {
    node: () => new Columns(algebra, owner, ownership, ghosts),
    lane() {
      const lanes = indexRange(0, LANES * ghosts.length).map((k) => LANES * ghosts[k >> 2] + (k & 3));
      return new Columns(algebra, owner, new Ownership(communicator, LANES * nodes), lanes);
    },
  };
  return { ...field, nodes, columnsBy: (by) => columns[by]() };
}

/** K for the default solve: stored once in blocks, for its products and for the preconditioners to be built from. */
export class BlockDistribution implements Distribution {
  readonly peers: Peers;
  readonly matrix: ExtendedMatrix;
  readonly blocks: BlockedMatrix;
  private readonly arena = new Arena();
  /** Two extended vectors. */
  private readonly x: { address: number };
  private readonly y: { address: number };
  private readonly halos: readonly Halo[];

  constructor(matrix: ExtendedMatrix, components: number, peers: Peers, threads: number) {
    const { primal, multipliers, size } = matrix;
    const { communicator } = primal.ownership;
    const square = matrix.square();
    const ghosts: GhostUnknowns = {
      peers,
      components: agreeOnComponents(square, primal, components),
      update: (address) => void matrix.updateGhosts(heap.f64(address, size)),
      restrict: (owner, field, kind) => restrictField(owner, field, kind === "primal" ? primal : multipliers),
    };
    this.peers = peers;
    this.matrix = matrix;
    let stored: BlockedMatrix | undefined;
    try {
      [this.x, this.y] = together(communicator, () => [0, 1].map(() => ({ address: this.arena.zeros(8 * size) })));
      together(communicator, () => {
        stored = new BlockedMatrix(square, primal.end, threads, ghosts);
      });
    } catch (error) {
      stored?.dispose();
      this.arena.dispose();
      throw error;
    }
    this.blocks = stored as BlockedMatrix;
    this.halos = matrix.kinds.map(({ scatter, ghostStart }) => createHalo(scatter, this.x.address + 8 * ghostStart));
  }

  get local(): CsrMatrix {
    return this.matrix.local;
  }

  /** A copy, for Schwarz. All ranks ask for it together. */
  get K(): ParallelMatrix {
    return this.matrix.toParallel();
  }

  operator(space: VectorSpace): Operator {
    return fusedOperator(space, (x, y) => () => this.applyExtended((u, v) => this.blocks.apply(u, v), x, y, true));
  }

  applyMagnitudes(x: Vector, y: Vector): void {
    this.applyExtended((u, v) => this.blocks.applyMagnitudes(u, v), x, y, true);
  }

  /** y = Ax, for an A that works on extended vectors. Their ghosts are those of x if it `readsGhosts`, or else zero. */
  applyExtended(apply: Apply, x: Vector, y: Vector, readsGhosts: boolean): void {
    const { matrix, halos } = this;
    const extended = matrix.spread(x.view(), heap.f64(this.x.address, matrix.size));
    for (const [k, { start, ghostStart, end }] of matrix.kinds.entries()) {
      if (readsGhosts) halos[k].start(this.x.address + 8 * start);
      else extended.fill(0, ghostStart, end);
    }
    if (readsGhosts) for (const halo of halos) halo.finish();
    apply(this.x, this.y);
    matrix.collect(heap.f64(this.y.address, matrix.size), y.view());
  }

  withGhosts(own: Float64Array): Float64Array {
    return this.matrix.withGhosts(own);
  }

  sumAtOwners(withGhosts: Float64Array): Float64Array {
    return this.matrix.sumAtOwners(withGhosts);
  }

  dispose(): void {
    this.blocks.dispose();
    this.arena.dispose();
  }
}

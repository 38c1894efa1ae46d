import type { Distribution } from "@spal/core";
import { type CsrMatrix, type Operator, type Peers, VectorSpace } from "@spal/kernels";
import type { ParallelMatrix } from "../rows/parallel-matrix";
import { boundaryRows, overlappedProduct } from "../rows/product";

/** All that differs from a solve in one process: the product, and the reduction. */
export class RowDistribution implements Distribution {
  readonly K: ParallelMatrix<CsrMatrix>;
  readonly peers: Peers;
  private readonly edge: VectorSpace;

  constructor(K: ParallelMatrix<CsrMatrix>, peers: Peers) {
    this.K = K;
    this.peers = peers;
    this.edge = new VectorSpace(Math.max(K.ghosts.length, boundaryRows(K).length), { threads: 1 });
  }

  get local(): CsrMatrix {
    return this.K.local;
  }

  operator(space: VectorSpace): Operator {
    return overlappedProduct(this.K, space, this.edge);
  }

  withGhosts(own: Float64Array): Float64Array {
    return this.K.withGhosts(own);
  }

  sumAtOwners(withGhosts: Float64Array): Float64Array {
    return this.K.sumAtOwners(withGhosts);
  }

  dispose(): void {
    this.edge.dispose();
  }
}

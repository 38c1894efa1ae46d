import type { Operator, Peers, Vector, VectorSpace } from "@spal/kernels";

/**
 * What ties one process's rows of K to those of the others. Its columns are its own unknowns, and then its ghosts:
 * the unknowns of other processes that its rows refer to. Every process takes part in a product or an exchange.
 */
export interface Distribution {
  readonly peers: Peers;
  /** Products with the whole of K. */
  operator(space: VectorSpace): Operator;
  /** @internal y = |K|x, where there is a faster way than from the rows. */
  applyMagnitudes?(x: Vector, y: Vector): void;
  /** This process's entries of a vector, followed by those of its ghosts. */
  withGhosts(own: Float64Array): Float64Array;
  /** The transpose of `withGhosts`: each ghost's entry is added to that of its owner. */
  sumAtOwners(withGhosts: Float64Array): Float64Array;
}

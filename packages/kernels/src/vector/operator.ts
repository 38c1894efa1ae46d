import type { Arena } from "../runtime/heap";
import type { Operation } from "./operation";
import type { Vector } from "./vector";

/** A square map on the vectors of a VectorSpace: a matrix, a preconditioner, or a whole solver. */
export interface Operator {
  /** y = Ax, for distinct x and y. */
  apply(x: Vector, y: Vector): void;
  /** The same as an operation, which lets `op.product` fuse it with its neighbours. */
  operation?(x: Vector, y: Vector): Operation;
  /** @internal Products with the absolute values of the entries, where they are at hand. */
  readonly magnitudes?: Operator;
}

/** What an operator needs of the VectorSpace that it acts on. */
export interface OperatorSpace {
  readonly size: number;
  readonly threads: number;
  readonly arena: Arena;
  run(...operations: Operation[]): number[];
}

/** The operator whose product is the given operation. */
export function fusedOperator(space: OperatorSpace, operation: (x: Vector, y: Vector) => Operation): Operator {
  return { operation, apply: (x, y) => void space.run(operation(x, y)) };
}

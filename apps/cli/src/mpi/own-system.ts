import type { CsrMatrix, DistributedMatrix, World } from "@spal/mpi";
import type { Task } from "../solve/system";
import type { Row } from "../terminal/page";

/** One rank's rows of the system. */
export interface OwnSystem {
  readonly equation: string;
  readonly matrix: DistributedMatrix;
  readonly rightHandSides: readonly Float64Array[];
  readonly rightHandSideSource: string;
  /** Where each part of the equation came from. */
  readonly origins: readonly Row[];
  /** Present if the rows were made where they belong, in a numbering of their own: the user's index of each. */
  readonly unknowns?: Int32Array;
}

export interface OwnTasks extends OwnSystem {
  readonly tasks: readonly Task[];
}

export const sumOverRanks = (world: World, own: number): number =>
  world.allGather([own]).reduce((sum, next) => sum + next, 0);

/** This rank's rows of K·1. */
export const ownRowSums = ({ rows, rowStart, value }: CsrMatrix): Float64Array =>
  new Float64Array(rows).map((_, i) =>
    value.subarray(rowStart[i], rowStart[i + 1]).reduce((sum, next) => sum + next, 0),
  );

import type * as Mpi from "@spal/mpi";

/** The running job, with the package that is loaded only for it. */
export interface Ranks {
  readonly mpi: typeof Mpi;
  readonly world: Mpi.World;
}

// What the program that started this process has left in its environment.
import { type Abi, MPICH, OPEN_MPI } from "./abi";

export type Environment = Readonly<Record<string, string | undefined>>;

/**
 * How many processes were started together. An mpirun inside a Slurm job passes on Slurm's variables, which then count
 * something else, so its own come first.
 */
export function processesStarted(env: Environment): number {
  return Number(env.OMPI_COMM_WORLD_SIZE ?? env.PMI_SIZE ?? env.SLURM_STEP_NUM_TASKS) || 1;
}

/** Where both kinds of MPI are installed, only the launcher's own can reach the other processes. That comes first. */
export function likelyAbis(env: Environment): Abi[] {
  const speaksPmi = env.OMPI_COMM_WORLD_SIZE === undefined && (env.PMI_SIZE ?? env.PMI_RANK) !== undefined;
  return speaksPmi ? [MPICH, OPEN_MPI] : [OPEN_MPI, MPICH];
}

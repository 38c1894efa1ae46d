import type { SolveFlags } from "../solve/flags";
import { UsageError } from "../status";
import type { Terminal } from "../terminal/terminal";

/**
 * Speaks up if a launcher has started several processes and they were not told to work together. They would each solve
 * the whole system, and all write the one file. An mpirun inside a Slurm job has the last word on their number.
 */
export function checkStartedAlone({ mpi, out }: SolveFlags, terminal: Terminal): void {
  const { env } = process;
  const started = Number(env.OMPI_COMM_WORLD_SIZE ?? env.PMI_SIZE ?? env.SLURM_STEP_NUM_TASKS);
  if (mpi !== undefined || !(started > 1)) return;
  const remedy = "Add --mpi to have them share one system, or --no-mpi if each has its own.";
  const fact = `${started} processes were started together, but without --mpi each`;
  if (out !== undefined) throw new UsageError(`${fact} would solve the whole system and write ${out}. ${remedy}`);
  terminal.writeError(`spal: ${fact} solves the whole system. ${remedy}\n`);
}

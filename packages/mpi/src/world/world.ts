import { check } from "@spal/kernels";
import { Communicator } from "./communicator";
import { processesStarted } from "./launcher";
import { loadLibrary, MpiError } from "./library";
import { isShared, together } from "./together";

/** The processes that were started together. All of them must call `together` and the gathers in the same order. */
export interface World {
  /** Which process this is, from 0. */
  readonly rank: number;
  /** How many there are. */
  readonly size: number;
  /** This rank's part when `total` rows are divided evenly, in the order of the ranks. */
  share(total: number): { first: number; count: number };
  /** Runs work of this rank's own, such as reading a file. If it throws or rejects on any rank, it does so on all. */
  together<Result>(work: () => Result): Result;
  /** On rank 0, the parts of all ranks one after another. On the others, an empty array. */
  gather(part: ArrayLike<number>): Float64Array;
  /** The same on every rank. */
  allGather(part: ArrayLike<number>): Float64Array;
  /** Whether all ranks have thrown this error. After any other, the rest may be waiting for this one. */
  isShared(error: unknown): boolean;
  /** Ends every rank at once, with this exit status. */
  abort(status: number): never;
}

/** Worker threads compute, and only the main one calls MPI. */
const THREAD_FUNNELED = 1;

/** Holds a world only while MPI is running. */
const communicators = new WeakMap<World, Communicator>();

export function communicatorOf(world: World): Communicator {
  return communicators.get(world) ?? check.refuse("world", "that of a withMpi that has not returned", world);
}

/** Under the launcher of another MPI, each process takes itself for the only one, and all would solve everything. */
function checkLauncher({ size }: Communicator, version: string): void {
  const started = processesStarted(process.env);
  if (size > 1 || started === 1) return;
  const remedy =
    "Start them with that library's own mpirun, or with srun (--mpi=pmix for Open MPI, --mpi=pmi2 for MPICH), " +
    "or set SPAL_MPI_LIBRARY to the launcher's libmpi.";
  throw new MpiError(`${started} processes were started, but the library (${version}) sees only one. ${remedy}`);
}

/**
 * Starts MPI, runs `work` and ends MPI, which a process can do once. After an error that is not shared, MPI is left
 * running, so that the exit of this process makes the launcher end the others.
 */
export async function withMpi<Result>(work: (world: World) => Result | Promise<Result>): Promise<Result> {
  if (typeof work !== "function") check.refuse("work", "a function", work);
  const mpi = await loadLibrary();
  const answer = new Int32Array(1);
  mpi.Initialized(answer);
  if (answer[0] !== 0) throw new MpiError("MPI can be started only once in a process. Do all the work in one withMpi.");
  mpi.Init_thread(null, null, THREAD_FUNNELED, answer);
  const communicator = new Communicator(mpi, answer[0] >= THREAD_FUNNELED);
  const { rank, size } = communicator;
  const world: World = {
    rank,
    size,
    share(total) {
      check.integer("total", total);
      const [first, end] = [rank, rank + 1].map((k) => Math.floor((total * k) / size));
      return { first, count: end - first };
    },
    together: (own) => together(communicatorOf(world), own),
    gather(part) {
      const counts = new Int32Array(size).fill(part.length, 0, 1);
      return communicatorOf(world).exchange({ values: new Float64Array(part), counts }).values;
    },
    allGather: (part) => communicatorOf(world).concatenate(new Float64Array(part)),
    isShared,
    abort: (status) => mpi.Abort(mpi.COMM_WORLD, status) as never,
  };
  const end = (): void => {
    mpi.Barrier(mpi.COMM_WORLD);
    mpi.Finalize();
  };
  communicators.set(world, communicator);
  try {
    checkLauncher(communicator, mpi.version);
    const result = await work(world);
    end();
    return result;
  } catch (error) {
    if (size === 1 || isShared(error)) end();
    throw error;
  } finally {
    communicators.delete(world);
  }
}

// Open MPI's C interface through koffi, which passes a typed array by its address and copies nothing.
import { SpalError } from "@spal/kernels";
import type { LibraryHandle } from "koffi";

/** MPI is missing, is of a kind that is not supported, or cannot be started. */
export class MpiError extends SpalError {
  override name = "MpiError";
}

/** Open MPI 3 to 5 share the version 40 of their binary interface. */
const LIBRARY_NAMES = ["libmpi.so.40", "libmpi.40.dylib", "libmpi.so", "libmpi.dylib"];
const INSTALL =
  "Install Open MPI (Debian, Ubuntu: apt install openmpi-bin; a cluster: module load openmpi), " +
  "or set SPAL_MPI_LIBRARY to the path of its libmpi.";
/** The largest MPI_MAX_LIBRARY_VERSION_STRING of any implementation. */
const VERSION_BYTES = 8192;

/** The arguments of each function: p is a pointer, as every handle of Open MPI is, and i an int. */
const FUNCTIONS = {
  Abort: "pi",
  Allgather: "pippipp",
  Allreduce: "ppippp",
  Alltoall: "pippipp",
  Alltoallv: "ppppppppp",
  Barrier: "p",
  Bcast: "pipip",
  Comm_rank: "pp",
  Comm_size: "pp",
  Finalize: "",
  Init_thread: "ppip",
  Initialized: "p",
  Irecv: "pipiipp",
  Isend: "pipiipp",
  Waitall: "ipp",
} as const;

const HANDLES = {
  COMM_WORLD: "ompi_mpi_comm_world",
  BYTE: "ompi_mpi_byte",
  INT: "ompi_mpi_int",
  DOUBLE: "ompi_mpi_double",
  SUM: "ompi_mpi_op_sum",
} as const;

/** No call returns a failure: MPI's default is to end the job on one. */
export type Library = Record<keyof typeof FUNCTIONS, (...args: unknown[]) => void> &
  Record<keyof typeof HANDLES, unknown>;

async function open(): Promise<LibraryHandle> {
  const { default: koffi } = await import("koffi").catch((cause) => {
    throw new MpiError("MPI is called through the package koffi, which did not load. Run npm install koffi.", {
      cause,
    });
  });
  const chosen = process.env.SPAL_MPI_LIBRARY;
  let cause: unknown;
  for (const name of chosen ? [chosen] : LIBRARY_NAMES) {
    try {
      // Open MPI's plug-ins look for its symbols in the global scope.
      return koffi.load(name, { global: true });
    } catch (error) {
      cause = error;
    }
  }
  throw new MpiError(`${chosen ? `${chosen} could not be loaded` : "No MPI library was found"}. ${INSTALL}`, { cause });
}

function versionOf(library: LibraryHandle): string {
  const [text, length] = [new Uint8Array(VERSION_BYTES), new Int32Array(1)];
  try {
    library.func("int MPI_Get_library_version(void *, void *)")(text, length);
  } catch {
    return "a library without the functions of MPI 3";
  }
  return new TextDecoder().decode(text).split(/[\0\n,]/)[0];
}

export async function loadLibrary(): Promise<Library> {
  const library = await open();
  const version = versionOf(library);
  if (!version.startsWith("Open MPI")) throw new MpiError(`Only Open MPI is supported, not ${version}. ${INSTALL}`);
  const typeOf = (letter: string): string => (letter === "p" ? "void *" : "int");
  return Object.fromEntries([
    ...Object.entries(FUNCTIONS).map(([name, args]) => [
      name,
      library.func(`MPI_${name}`, "int", [...args].map(typeOf)),
    ]),
    ...Object.entries(HANDLES).map(([name, symbol]) => [name, library.symbol(symbol)]),
  ]);
}

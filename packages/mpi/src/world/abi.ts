// The two binary interfaces of MPI. The functions have the same names in both, but the handles differ.
import type { LibraryHandle } from "koffi";

export type Constant = "COMM_WORLD" | "BYTE" | "INT" | "DOUBLE" | "SUM" | "STATUSES_IGNORE";

export interface Abi {
  /** The names of its shared library, the most specific first. */
  readonly libraries: readonly string[];
  /** The start of what MPI_Get_library_version says in the implementations that follow it. */
  readonly versions: RegExp;
  /** The C type of a communicator, a data type, an operation or a request. */
  readonly handle: "void *" | "int";
  constants(library: LibraryHandle): Record<Constant, unknown>;
}

/** Open MPI 3 to 5, and those built on it. A handle is the address of an object in the library. */
export const OPEN_MPI: Abi = {
  libraries: ["libmpi.so.40", "libmpi.40.dylib"],
  versions: /^Open MPI/,
  handle: "void *",
  constants: (library) => ({
    COMM_WORLD: library.symbol("ompi_mpi_comm_world"),
    BYTE: library.symbol("ompi_mpi_byte"),
    INT: library.symbol("ompi_mpi_int"),
    DOUBLE: library.symbol("ompi_mpi_double"),
    SUM: library.symbol("ompi_mpi_op_sum"),
    STATUSES_IGNORE: 0,
  }),
};

/** MPICH from 3.1 on, Intel MPI, Cray MPICH and MVAPICH. A handle is a number that mpi.h fixes. */
export const MPICH: Abi = {
  libraries: ["libmpi.so.12", "libmpich.so.12", "libmpi_cray.so.12", "libmpi_gnu.so.12", "libmpi.12.dylib"],
  versions: /^(MPICH|MVAPICH|Intel\(R\) MPI|MPI VERSION\s*: CRAY MPICH)/,
  handle: "int",
  constants: () => ({
    COMM_WORLD: 0x44000000,
    BYTE: 0x4c00010d,
    INT: 0x4c000405,
    DOUBLE: 0x4c00080b,
    SUM: 0x58000003,
    STATUSES_IGNORE: 1,
  }),
};

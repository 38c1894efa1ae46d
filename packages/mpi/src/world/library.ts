// MPI's C interface through koffi, which passes a typed array by its address and copies nothing.
import { SpalError } from "@spal/kernels";
import { heap } from "@spal/kernels/wasm";
import type { LibraryHandle } from "koffi";
import { type Constant, MPICH, OPEN_MPI } from "./abi";
import { type Environment, likelyAbis } from "./launcher";

/** MPI is missing, is of a kind that is not supported, or cannot be started. */
export class MpiError extends SpalError {
  override name = "MpiError";
}

const INSTALL =
  "Install Open MPI or MPICH (Debian, Ubuntu: apt install openmpi-bin; macOS: brew install open-mpi; " +
  "a cluster: module load openmpi), or set SPAL_MPI_LIBRARY to the path of its libmpi.";
/** The largest MPI_MAX_LIBRARY_VERSION_STRING of any implementation. */
const VERSION_BYTES = 8192;
const MADV_HUGEPAGE = 14;
/** The first pages of the heap stay small: a huge one costs more than a small system's whole solve. */
const SMALL_PAGES_BYTES = 2 ** 23;

type Koffi = typeof import("koffi").default;

/** The arguments of each function: p is a pointer, h a handle, i an int, and a an address given as a number. */
const FUNCTIONS = {
  Abort: "hi",
  Allgather: "pihpihh",
  Allgatherv: "pihppphh",
  Allreduce: "ppihhh",
  Alltoall: "pihpihh",
  Alltoallv: "ppphppphh",
  Barrier: "h",
  Bcast: "pihih",
  Comm_rank: "hp",
  Comm_size: "hp",
  Finalize: "",
  Init_thread: "ppip",
  Initialized: "p",
  Irecv: "pihiihp",
  Isend: "pihiihp",
  Waitall: "ipa",
} as const;

/** No call returns a failure: MPI's default is to end the job on one. */
export type Library = Record<keyof typeof FUNCTIONS, (...args: unknown[]) => void> &
  Record<Constant, unknown> & {
    /** The implementation, such as "Open MPI v4.1.4". */
    readonly version: string;
    readonly handleBytes: number;
  };

/** The files to try, in order. The loader of macOS does not look in Homebrew's folders by itself. */
export function candidateLibraries(env: Environment, platform: string): string[] {
  if (env.SPAL_MPI_LIBRARY) return [env.SPAL_MPI_LIBRARY];
  const isMac = platform === "darwin";
  const names = [...likelyAbis(env).flatMap((abi) => abi.libraries), "libmpi.so", "libmpi.dylib"];
  const homebrew = [env.HOMEBREW_PREFIX, ...(isMac ? ["/opt/homebrew", "/usr/local"] : ["/home/linuxbrew/.linuxbrew"])];
  const folders = ["", ...new Set(homebrew.flatMap((prefix) => (prefix ? `${prefix}/lib/` : [])))];
  return names.filter((name) => name.endsWith(".dylib") === isMac).flatMap((name) => folders.map((at) => at + name));
}

function open(koffi: Koffi): LibraryHandle {
  let cause: unknown;
  for (const name of candidateLibraries(process.env, process.platform)) {
    try {
      // Open MPI's plug-ins look for its symbols in the global scope.
      return koffi.load(name, { global: true });
    } catch (error) {
      cause ??= error;
    }
  }
  const chosen = process.env.SPAL_MPI_LIBRARY;
  throw new MpiError(`${chosen ? `${chosen} could not be loaded` : "No MPI library was found"}. ${INSTALL}`, { cause });
}

function versionOf(library: LibraryHandle): string {
  const [text, length] = [new Uint8Array(VERSION_BYTES), new Int32Array(1)];
  try {
    library.func("int MPI_Get_library_version(void *, void *)")(text, length);
  } catch {
    return "a library without the functions of MPI 3";
  }
  const [firstPhrase] = new TextDecoder().decode(text).split(/[\0\n,]/);
  return firstPhrase.replace(/\s+/g, " ").trim();
}

/**
 * The first touch of its pages is a third of a rank's set-up, and it has no idle thread to see to that. Huge pages are
 * cheaper. The search for `madvise` goes on to the library's dependencies, and so finds whichever C library it uses.
 */
function askForHugePages(koffi: Koffi, library: LibraryHandle): void {
  if (process.platform !== "linux") return;
  const start = Number(koffi.address(new Uint8Array(heap.memory.buffer, 0, 1))) + SMALL_PAGES_BYTES;
  library.func("int madvise(uintptr_t, size_t, int)")(start, heap.capacity - SMALL_PAGES_BYTES, MADV_HUGEPAGE);
}

export async function loadLibrary(): Promise<Library> {
  const { default: koffi } = await import("koffi").catch((cause) => {
    throw new MpiError("MPI is called through the package koffi, which did not load. Run npm install koffi.", {
      cause,
    });
  });
  const library = open(koffi);
  const version = versionOf(library);
  const abi = [OPEN_MPI, MPICH].find(({ versions }) => versions.test(version));
  if (abi === undefined) {
    throw new MpiError(`Open MPI and the MPICH family are supported, but not ${version}. ${INSTALL}`);
  }
  askForHugePages(koffi, library);
  const types: Record<string, string> = { p: "void *", h: abi.handle, i: "int", a: "intptr_t" };
  const functions = Object.entries(FUNCTIONS).map(([name, args]) => {
    const parameters = [...args].map((letter) => types[letter]);
    return [name, library.func(`MPI_${name}`, "int", parameters)];
  });
  const handleBytes = abi.handle === "int" ? 4 : 8;
  return { ...Object.fromEntries(functions), ...abi.constants(library), version, handleBytes };
}

// The libraries that are known by name, and what has to be said to each.
import type { LibraryHandle } from "koffi";
import { BlasError } from "./errors";
import type { Binding, SerialCall } from "./routine";

/** In the order in which they are tried. The plain libblas is not among them: it may be the slow reference code. */
const NAMES: Partial<Record<NodeJS.Platform, readonly string[]>> = {
  linux: ["libopenblas.so.0", "libopenblas.so", "libmkl_rt.so.2", "libmkl_rt.so", "libblis.so.4", "libblis.so"],
  darwin: ["/System/Library/Frameworks/Accelerate.framework/Accelerate", "libopenblas.dylib"],
  win32: ["libopenblas.dll", "openblas.dll", "mkl_rt.2.dll", "mkl_rt.dll"],
};

export const usualNames = (): readonly string[] => NAMES[process.platform] ?? NAMES.linux ?? [];

export const INSTALL =
  "Install OpenBLAS (Debian, Ubuntu: apt install libopenblas0-pthread; conda: conda install libopenblas), " +
  "or set SPAL_BLAS_LIBRARY to the path of a library with the CBLAS interface.";

/** SciPy's wheels carry an OpenBLAS whose symbols have a prefix. */
const PREFIXES = ["", "scipy_"];

/** The threads are ours, so a library must start none: each product is to run on the thread that asks for it. */
const VENDORS: readonly (SerialCall & { readonly vendor: string })[] = [
  { vendor: "OpenBLAS", prototype: "void openblas_set_num_threads(int)", argument: 1 },
  { vendor: "OpenBLAS", prototype: "void scipy_openblas_set_num_threads(int)", argument: 1 },
  { vendor: "MKL", prototype: "int MKL_Set_Num_Threads_Local(int)", argument: 1 },
  { vendor: "BLIS", prototype: "void bli_thread_set_num_threads(int64_t)", argument: 1 },
  // The argument is BLAS_THREADING_SINGLE_THREADED.
  { vendor: "Accelerate", prototype: "int BLASSetThreading(unsigned int)", argument: 1 },
];

function find(library: LibraryHandle, prototype: string): ((...args: unknown[]) => unknown) | undefined {
  try {
    return library.func(prototype);
  } catch {
    return undefined;
  }
}

/** Finds out how a library that has been loaded is to be called, and what it is. */
export function identify(library: LibraryHandle, name: string): Omit<Binding, "koffi"> & { description: string } {
  const prefix = PREFIXES.find((candidate) => find(library, `void ${candidate}cblas_sgemm()`));
  if (prefix === undefined) {
    throw new BlasError(`${name} has no cblas_sgemm, so it is not a CBLAS with 32-bit integers. ${INSTALL}`);
  }
  const { vendor = name, ...serial } = VENDORS.find(({ prototype }) => find(library, prototype)) ?? {};
  const ask = (what: string): string => String(find(library, `const char *${prefix}openblas_get_${what}()`)?.() ?? "");
  const configuration = ask("config");
  if (configuration.includes("USE64BITINT")) {
    throw new BlasError(`${name} takes 64-bit integers, and SPAL passes 32-bit ones. ${INSTALL}`);
  }
  const version = configuration.match(/^OpenBLAS \S+/)?.[0];
  const description = version === undefined ? vendor : `${version} (${ask("corename")})`;
  return { library: name, prefix, serial: "prototype" in serial ? serial : undefined, description };
}

import { createRequire } from "node:module";
import { type Backend, connectBackend } from "@spal/factor";
import { check, formatBytes } from "@spal/kernels";
import { addressSpace, connectRoutine, heap } from "@spal/kernels/wasm";
import type { LibraryHandle } from "koffi";
import { BlasError } from "./errors";
import { INSTALL, identify, usualNames } from "./libraries";
import { connect } from "./routine";
import { multipliesRightly, rateIfSlow } from "./trial";

export interface BlasOptions {
  /**
   * The name or the path of a shared library with the CBLAS interface. The default is the environment variable
   * SPAL_BLAS_LIBRARY, or else the first of OpenBLAS, MKL, BLIS and Accelerate that is found and passes its trial.
   */
  library?: string;
}

type Koffi = typeof import("koffi");

/** Over WebAssembly's products: about 3 with AVX2 or NEON's fused multiply-add, and 5 or 6 with AVX-512. */
const SPEEDUP = 4;
/** OpenBLAS maps large buffers for each thread, and if that fails it tries again for ever. */
const LEAST_ADDRESS_SPACE = 2 ** 31;

/** By the library that was asked for, or "" for any. The handle is kept so that the library stays loaded. */
const accepted = new Map<string, { backend: Backend; handle: LibraryHandle }>();

function loadKoffi(): { koffi: Koffi; path: string } {
  try {
    const load = createRequire(import.meta.url);
    const path = load.resolve("koffi");
    return { koffi: load(path), path };
  } catch (cause) {
    throw new BlasError("The BLAS is called through the package koffi, which did not load. Run npm install koffi.", {
      cause,
    });
  }
}

function tryOut(handle: LibraryHandle, name: string, koffi: string): Backend {
  const { description, ...binding } = identify(handle, name);
  const source = { connect: connect.toString(), data: JSON.stringify({ ...binding, koffi }) };
  const routine = connectRoutine(source, heap.memory);
  const remedy = description.startsWith("OpenBLAS")
    ? "Install a later OpenBLAS, or set OPENBLAS_CORETYPE to a kernel that suits this processor, such as Haswell."
    : INSTALL;
  if (!multipliesRightly(routine)) throw new BlasError(`${description} gave a wrong product in a test. ${remedy}`);
  const rate = rateIfSlow(routine);
  if (rate !== undefined) {
    throw new BlasError(`${description} is slower than WebAssembly, at ${rate.toFixed(1)} Gflop/s. ${remedy}`);
  }
  return Object.freeze({ name: "blas", description, routine: source, speedup: SPEEDUP });
}

function search(chosen: string): { backend: Backend; handle: LibraryHandle } {
  void heap.memory;
  const { free } = addressSpace();
  if (free < LEAST_ADDRESS_SPACE) {
    throw new BlasError(
      `The BLAS needs more address space than the ${formatBytes(free)} that ulimit -v leaves. Raise that limit.`,
    );
  }
  const { koffi, path } = loadKoffi();
  let refusal: BlasError | undefined;
  let cause: unknown;
  for (const name of chosen ? [chosen] : usualNames()) {
    try {
      const handle = koffi.load(name);
      return { backend: tryOut(handle, name, path), handle };
    } catch (error) {
      if (error instanceof BlasError) refusal ??= error;
      else cause = error;
    }
  }
  throw (
    refusal ?? new BlasError(`${chosen ? `${chosen} could not be loaded` : "No BLAS was found"}. ${INSTALL}`, { cause })
  );
}

/**
 * The system's BLAS, for the `backend` option of a solve or a factorization. The library is loaded, checked on known
 * products and timed, once in a process. Throws a BlasError that says what to install if none can be used.
 */
export function blas(options: BlasOptions = {}): Backend {
  check.keys("options", options, ["library"]);
  const { library = process.env.SPAL_BLAS_LIBRARY ?? "" } = options;
  if (typeof library !== "string") check.refuse("library", "the name or the path of a shared library", library);
  const found = accepted.get(library) ?? search(library);
  accepted.set(library, found);
  connectBackend(found.backend);
  return found.backend;
}

import { type Backend, BlasError, blas } from "@spal/blas";
import type { FactorizationOptions } from "@spal/solvers";

export type BackendName = "auto" | "wasm" | "blas";

/** Loading and checking the BLAS takes some 30 ms, which it wins back on a factorization of so many operations. */
const LEAST_OPERATIONS = 2e9;

/** Remembers a failure too, so that the search is made once. */
function blasIfUsable(library: string | undefined): () => Backend | "wasm" {
  let found: Backend | "wasm" | undefined;
  return () => {
    try {
      found ??= blas({ library });
    } catch (error) {
      if (!(error instanceof BlasError)) throw error;
      found = "wasm";
    }
    return found;
  };
}

/** The library's `backend` option. "auto" takes the BLAS where it is found and pays; "blas" throws if there is none. */
export function chooseBackend(name: BackendName = "auto", library?: string): FactorizationOptions["backend"] {
  if (name !== "auto") return name === "blas" ? blas({ library }) : name;
  const usable = blasIfUsable(library);
  return (operations) => (operations >= LEAST_OPERATIONS ? usable() : "wasm");
}

import { blas } from "../src";

function findBackend() {
  try {
    return blas();
  } catch (error) {
    console.warn(`Skipping the tests of the BLAS. ${error.message}`);
    return undefined;
  }
}

/** The system's BLAS, if it has one that can be used. */
export const backend = findBackend();

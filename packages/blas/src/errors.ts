import { SpalError } from "@spal/kernels";

/** No BLAS can be used: koffi or the library is missing, or the library is slow or gives wrong results. */
export class BlasError extends SpalError {
  override name = "BlasError";
}

export type { Backend } from "@spal/factor";
export { type BlasOptions, blas } from "./blas";
export { BlasError } from "./errors";

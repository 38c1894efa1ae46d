export { check } from "./check";
export { formatBytes, InputError, MemoryError, SpalError, WorkerError } from "./errors";
export { type CscInput, type CsrInput, CsrMatrix, type DenseInput, type TripletInput } from "./matrix/csr-matrix";

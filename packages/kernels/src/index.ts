export { check } from "./check";
export { formatBytes, InputError, MemoryError, SpalError, WorkerError } from "./errors";
export { type CscInput, type CsrInput, CsrMatrix, type DenseInput, type TripletInput } from "./matrix/csr-matrix";
export { checkOperator, fusedOperator, type LinearOperator, type Matrix, type Operator } from "./operator/operator";
export { Basis } from "./vector/basis";
export { op } from "./vector/op";
export type { Operation } from "./vector/operation";
export type { Vector } from "./vector/vector";
export { VectorSpace } from "./vector/vector-space";

export { check } from "./check";
export { formatBytes, InputError, MemoryError, SpalError, WorkerError } from "./errors";
export {
  type Blocks,
  type CscInput,
  type CsrInput,
  CsrMatrix,
  type DenseInput,
  type TripletInput,
} from "./matrix/csr-matrix";
export { checkOperator, fusedOperator, type LinearOperator, type Matrix, type Operator } from "./operator/operator";
export { portable } from "./portable";
export { Basis } from "./vector/basis";
export { op } from "./vector/op";
export type { Operation } from "./vector/operation";
export type { Peers } from "./vector/peers";
export type { Vector } from "./vector/vector";
export { VectorSpace } from "./vector/vector-space";

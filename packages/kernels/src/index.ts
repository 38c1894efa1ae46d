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
export { checkOperator, type LinearOperator, type Matrix } from "./matrix/operator";
export { portable } from "./portable";
export { Basis } from "./vector/basis";
export { op } from "./vector/op";
export type { Operation } from "./vector/operation";
export { fusedOperator, type Operator } from "./vector/operator";
export type { Peers } from "./vector/peers";
export type { Vector } from "./vector/vector";
export { VectorSpace } from "./vector/vector-space";

export { type BarzilaiBorweinOptions, barzilaiBorwein, type StepRule } from "./barzilai-borwein";
export { factorization } from "./factorization";

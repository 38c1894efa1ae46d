export type { BarzilaiBorweinCondition } from "./diagnostics/barzilai-borwein-condition";
export { type DiagnoseOptions, type Diagnosis, diagnose } from "./diagnostics/diagnose";
export type { Estimate } from "./diagnostics/ritz";

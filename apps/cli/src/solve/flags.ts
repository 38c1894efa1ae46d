import type { FactorizationOptions, Method, StepRule } from "@spal/solvers";
import type { BackendName } from "../backend";
import type { ProblemFlags, ReadingFlags } from "../flags/shared";
import type { MultipliersFlag } from "../flags/values";

export interface SystemFlags extends ReadingFlags, ProblemFlags {
  file?: string;
  rhs?: string;
  multipliers?: MultipliersFlag;
  G?: string;
  B?: string;
  C?: string;
  f?: string;
  g?: string;
  form?: "skew" | "symmetric";
  symmetric?: boolean;
  transpose?: boolean;
}

export interface SolveFlags extends SystemFlags, Omit<FactorizationOptions, "backend"> {
  backend?: BackendName;
  method: Method;
  inner?: string;
  omega?: number | "auto";
  Q?: string;
  delta?: number | "auto";
  norm?: "2" | "P";
  beta?: number;
  stepRule?: StepRule;
  gamma?: number;
  rho?: number;
  restart?: number;
  preconditioner?: string;
  maxInnerSteps?: number;
  tol?: number;
  maxIterations?: number;
  timeLimit?: number;
  initialGuess?: string;
  out?: string;
  json?: boolean;
  mpi?: boolean;
  overlap?: number;
}

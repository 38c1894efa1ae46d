import { LoadedSystem, readWeight, type SaddleSystem, type Weight } from "@spal/core";
import { CsrMatrix, check, InputError, MemoryError } from "@spal/kernels";
import { startingOmega } from "../control/starting-omega";
import { checkFactorizationOptions } from "../factors/factorizer";
import { FactoredWeight } from "../inner/weight";
import { translateAssembled } from "../input/assembled";
import { translateBlocks } from "../input/blocks";
import { readAssembled, readBlocks } from "../input/matrices";
import type { AssembledMatrix, BlockMatrix, MatrixLike } from "../input/system";
import { type BarzilaiBorweinCondition, checkBarzilaiBorwein } from "./barzilai-borwein-condition";
import { estimateEta } from "./eta";
import { estimateContraction } from "./iteration-matrix";
import type { Estimate } from "./ritz";
import { type Subject, UnsolvedError } from "./subject";

export interface DiagnoseOptions {
  /** The ω to judge. Default: the one that SPALBB starts from. */
  omega?: number | "auto";
  /** As for the methods. Default: the identity. */
  Q?: Weight;
  /** The most Arnoldi steps for each estimate. A step is a solve with M, and keeps one vector. Default 50. */
  maxIterations?: number;
  /** The most bytes that each factorization may take. */
  memoryLimit?: number;
  /** The most threads to use. The result does not depend on it. */
  threads?: number;
}

/** What the theory of SPAL says about a matrix. A part that could not be estimated is left out, and a note says why. */
export interface Diagnosis {
  /** η = inf xᵀHx / xᵀBQ⁻¹Bᵀx. It is −Infinity if G is not positive definite on the null space of Bᵀ. */
  readonly eta?: Estimate;
  /** 1/(−2η)₊: SPAL converges for every ω between 0 and this. It is Infinity for a positive semidefinite G. */
  readonly omegaLimit?: Estimate;
  /** The ω that the next two refer to. */
  readonly omega: number;
  /** The factor by which a step of exact SPAL shrinks the error in the long run. From 1 up, SPAL does not converge. */
  readonly contraction?: Estimate;
  readonly barzilaiBorwein?: BarzilaiBorweinCondition;
  readonly notes: readonly string[];
}

/** The dense eigenvalue problems of more steps would outweigh the solves. */
const MOST_STEPS = 300;

/** The system as the methods see it. Blocks that come with a numeric ω keep their sign, as they do there. */
function readSystem(
  matrices: BlockMatrix<MatrixLike> | AssembledMatrix<MatrixLike>,
  omega: number | "auto",
): SaddleSystem {
  if (typeof matrices !== "object" || matrices === null) {
    check.refuse("system", "an object with G and B, or with K", matrices);
  }
  const assembled = !("G" in matrices) && "K" in matrices;
  const { system } = assembled
    ? translateAssembled(readAssembled(matrices), { orient: true })
    : translateBlocks(readBlocks(matrices), omega === "auto");
  if (system.matrixFree || system.size === 0) {
    throw new InputError(assembled ? "K" : "G", "The diagnostics need the entries of a matrix that is not empty.");
  }
  return system;
}

function chooseOmega(system: SaddleSystem, { Q, threads }: DiagnoseOptions): number {
  const loaded = new LoadedSystem(system, threads);
  try {
    return startingOmega(loaded, Q);
  } finally {
    loaded.dispose();
  }
}

function readSubject(system: SaddleSystem, { Q, maxIterations = 50, memoryLimit, threads }: DiagnoseOptions): Subject {
  const { n, m } = system;
  const steps = check.integer("maxIterations", maxIterations, 1, MOST_STEPS);
  checkFactorizationOptions({ memoryLimit });
  const weight = readWeight(Q, m);
  // Factoring Q shows that it is positive definite.
  new FactoredWeight(weight).dispose();
  const matrixQ = weight instanceof CsrMatrix ? weight : CsrMatrix.fromDiagonal(weight);
  return { K: system.K as CsrMatrix, n, m, Q: matrixQ, budget: { steps, threads, memoryLimit } };
}

/** Estimates η, the admissible ω, the contraction of the outer step and the BB condition, at a bounded cost. */
export function diagnose(
  matrices: BlockMatrix<MatrixLike> | AssembledMatrix<MatrixLike>,
  options: DiagnoseOptions = {},
): Diagnosis {
  check.keys("options", options, ["omega", "Q", "maxIterations", "memoryLimit", "threads"]);
  const { omega: given = "auto" } = options;
  if (given !== "auto") check.positive("omega", given);
  const system = readSystem(matrices, given);
  const subject = readSubject(system, options);
  const automatic = chooseOmega(system, options);
  const omega = given === "auto" ? automatic : given;
  const notes: string[] = [];

  function attempt<Result>(name: string, estimate: () => Result): Result | undefined {
    try {
      return estimate();
    } catch (error) {
      if (!(error instanceof UnsolvedError || error instanceof MemoryError)) throw error;
      notes.push(`There is no estimate of ${name}. ${error.message}`);
      return undefined;
    }
  }

  const eta = attempt("η", () => estimateEta(subject, automatic, notes));
  return {
    eta,
    omegaLimit: eta && { estimate: 1 / Math.max(-2 * eta.estimate, 0), settled: eta.settled },
    omega,
    contraction: attempt("the contraction", () => estimateContraction(subject, omega)),
    barzilaiBorwein: attempt("the BB condition", () => checkBarzilaiBorwein(subject, omega)),
    notes,
  };
}

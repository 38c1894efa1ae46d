import { prefault } from "@spal/core";
import { CsrMatrix, check } from "@spal/kernels";
import { translateAssembled } from "./input/assembled";
import { translateBlocks } from "./input/blocks";
import { readAssembled, readBlocks } from "./input/matrices";
import { readMatrixOptions } from "./input/options";
import { hasBlocks, readFlag } from "./input/strays";
import type {
  AssembledMatrix,
  AssembledRightHandSide,
  AssembledSystem,
  BlockMatrix,
  BlockRightHandSide,
  BlockSystem,
  ByLayout,
  Matrices,
  MatrixLike,
} from "./input/system";
import type { Translation } from "./input/translation";
import type { InexactSpalOptions, Method, SolveOptions, SpalbbOptions, SpalOptions, UzawaOptions } from "./options";
import type { AssembledResult, SolveResult } from "./result";
import { readOptions } from "./setup/registry";
import { PreparedSolver, type Solver } from "./solver";

export type BlockChanges = Omit<BlockMatrix<MatrixLike>, "form">;
export type BlockSolver = Solver<BlockChanges, BlockRightHandSide, SolveResult>;
export type AssembledSolver = Solver<AssembledMatrix<MatrixLike>, AssembledRightHandSide, AssembledResult>;

/** The shape of `solve`: a system in blocks gives x and y, and an assembled one gives z as well. */
export interface SolveFunction<Options>
  extends ByLayout<BlockSystem<MatrixLike>, AssembledSystem<MatrixLike>, Options, SolveResult, AssembledResult> {}

type AnyTranslation = Translation<unknown, object, { x: Float64Array; y: Float64Array }>;

/** A caller who gives blocks and ω has defined M, which negating G would change. */
function definesSplitting(options: SolveOptions): boolean {
  const { omega, gamma, rho } = options as Record<string, unknown>;
  return typeof (omega ?? gamma ?? rho) === "number";
}

const countEntries = (matrices: object): number =>
  Object.entries(matrices)
    .filter(([name, A]) => ["G", "B", "C", "K"].includes(name) && A instanceof CsrMatrix)
    .reduce((total, [name, A]) => total + (name === "B" ? 2 : 1) * A.entries, 0);

function createSolver(given: Matrices, options: SolveOptions) {
  const { method, settings } = readOptions(options);
  const matrices = hasBlocks(given) ? readBlocks(given) : readAssembled(given);
  const { threads, memoryLimit } = options as SpalOptions;
  const configuration = { method, settings, options: readMatrixOptions(options) };
  const transpose = readFlag(given, "transpose");
  const factors = method === "spal" || method === "uzawa";
  if (factors || method === "auto") prefault.matrix(countEntries(matrices), threads);
  const translation = (
    "G" in matrices
      ? translateBlocks(matrices, !definesSplitting(options))
      : translateAssembled(matrices, { orient: true, threads, keepsCopy: true })
  ) as AnyTranslation;
  if (factors) prefault.factor(countEntries(matrices), threads, memoryLimit);
  return new PreparedSolver(translation, configuration, transpose);
}

function prepareSolver(matrices: Matrices, options: SolveOptions = {}): unknown {
  const startedAt = performance.now();
  return createSolver(matrices, options).prepare(startedAt);
}

/** Analyses and factors once, for many right-hand sides or a sequence of matrices. Dispose of the solver when done. */
export const prepare = prepareSolver as ByLayout<
  BlockMatrix<MatrixLike>,
  AssembledMatrix<MatrixLike>,
  SolveOptions,
  BlockSolver,
  AssembledSolver
>;

function solveOnce(system: Matrices, options: SolveOptions = {}): unknown {
  const startedAt = performance.now();
  return createSolver(system, options).solveOnce(system, startedAt);
}

function solveBy<Options>(method: Method): SolveFunction<Options> {
  return ((system: BlockSystem, options: { method?: string } = {}) => {
    if (typeof options !== "object" || options === null) check.refuse("options", "an object", options);
    check.choice("method", options.method ?? method, [method]);
    return solveOnce(system, { ...options, method } as SolveOptions);
  }) as SolveFunction<Options>;
}

/**
 * Solves `[G B; −Bᵀ C](x, y) = (f, g)`, or Kz = b. G may be unsymmetric, singular or indefinite, and B rank-deficient.
 * Bad input throws; failure to converge is a result, with its `reason`.
 */
export const solve = solveOnce as SolveFunction<SolveOptions>;

/** Exact SPAL: z ← z − M⁻¹(Kz − b) on a sparse factor of M. Without `omega` and `Q` it is the default method. */
export const spal: SolveFunction<SpalOptions> = /* @__PURE__ */ solveBy("spal");

/** Inexact SPAL: z ← z − Ψ(Kz − b), for any inner solver Ψ ≈ M⁻¹. */
export const inexactSpal: SolveFunction<InexactSpalOptions> = /* @__PURE__ */ solveBy("inexact");

/** Inexact SPAL with Barzilai-Borwein steps as Ψ: one product for each step, and eight vectors. */
export const spalbb: SolveFunction<SpalbbOptions> = /* @__PURE__ */ solveBy("spalbb");

/** The augmented Uzawa method, which is SPAL when γ = ρ = ω. */
export const augmentedUzawa: SolveFunction<UzawaOptions> = /* @__PURE__ */ solveBy("uzawa");

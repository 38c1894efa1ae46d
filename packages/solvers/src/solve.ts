import { prefault } from "@spal/core";
import { CsrMatrix, check } from "@spal/kernels";
import { translateAssembled } from "./input/assembled";
import { translateBlocks } from "./input/blocks";
import { translateOptions } from "./input/options";
import { hasBlocks } from "./input/strays";
import type {
  AssembledMatrix,
  AssembledRightHandSide,
  AssembledSystem,
  BlockMatrix,
  BlockRightHandSide,
  BlockSystem,
} from "./input/system";
import type { Translation } from "./input/translation";
import type { InexactSpalOptions, Method, SolveOptions, SpalbbOptions, SpalOptions, UzawaOptions } from "./options";
import type { AssembledResult, SolveResult } from "./result";
import { createEngine, readOptions } from "./setup/registry";
import { type Configuration, PreparedSolver, type Solver } from "./solver";

export type BlockSolver = Solver<Omit<BlockMatrix, "form">, BlockRightHandSide, SolveResult>;
export type AssembledSolver = Solver<Pick<AssembledMatrix, "K">, AssembledRightHandSide, AssembledResult>;

/** The shape of `solve`: a system in blocks gives x and y, and an assembled one gives z as well. */
export interface SolveFunction<Options> {
  (system: BlockSystem, options?: Options): SolveResult;
  (system: AssembledSystem, options?: Options): AssembledResult;
}

type AnyTranslation = Translation<never, unknown, { x: Float64Array; y: Float64Array }>;

/** A caller who gives blocks and ω has defined M, which negating G would change. */
function definesSplitting(options: SolveOptions): boolean {
  const { omega, gamma, rho } = options as Record<string, unknown>;
  return typeof (omega ?? gamma ?? rho) === "number";
}

/** The entries of K, from an input that has not been checked yet. */
const countEntries = (matrices: object): number =>
  Object.entries(matrices)
    .filter(([name, A]) => ["G", "B", "C", "K"].includes(name) && A instanceof CsrMatrix)
    .reduce((total, [name, A]) => total + (name === "B" ? 2 : 1) * A.entries, 0);

function configure(
  matrices: BlockMatrix | AssembledMatrix,
  options: SolveOptions,
): { translation: AnyTranslation; configuration: Configuration } {
  const { method, settings } = readOptions(options);
  const inBlocks = hasBlocks(matrices);
  if (method === "auto") prefault.matrix(countEntries(matrices), options.threads);
  if (method === "spal" || method === "uzawa") {
    prefault.factor(countEntries(matrices), options.threads, (options as SpalOptions).memoryLimit);
  }
  const translation = (
    inBlocks ? translateBlocks(matrices, !definesSplitting(options)) : translateAssembled(matrices, true)
  ) as AnyTranslation;
  return {
    translation,
    configuration: {
      method,
      settings,
      engine: createEngine(translateOptions({ ...options }, translation.system)),
    },
  };
}

/** Analyses and factors once, for many right-hand sides or a sequence of matrices. Dispose of the solver when done. */
export function prepare(matrices: BlockMatrix, options?: SolveOptions): BlockSolver;
export function prepare(matrix: AssembledMatrix, options?: SolveOptions): AssembledSolver;
export function prepare(matrices: BlockMatrix | AssembledMatrix, options: SolveOptions = {}): unknown {
  const startedAt = performance.now();
  const { translation, configuration } = configure(matrices, options);
  return new PreparedSolver(translation, configuration, startedAt);
}

function solveOnce(system: BlockSystem | AssembledSystem, options: SolveOptions = {}): SolveResult {
  const startedAt = performance.now();
  const { translation, configuration } = configure(system, options);
  // A bad right-hand side is refused before the factorization, not after it.
  const rightHandSide = translation.read(system);
  const solver = new PreparedSolver({ ...translation, read: () => rightHandSide }, configuration, startedAt);
  try {
    return solver.solveSince(system, startedAt);
  } finally {
    solver.dispose();
  }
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

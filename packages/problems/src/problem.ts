import type { CsrMatrix } from "@spal/kernels";
import type { Mesh } from "./elements/mesh";
import type { Fields } from "./fields/fields";

/** The system `[G B; −Bᵀ 0](x, y) = (f, g)`. */
export interface GeneratedSystem {
  readonly G: CsrMatrix;
  readonly B: CsrMatrix;
  readonly f: Float64Array;
  readonly g: Float64Array;
}

/** A finite-element flow problem. x holds each component at every node in turn, and y the pressure at the vertices. */
export interface Problem extends GeneratedSystem {
  /** The mesh of the fluid. */
  readonly mesh: Mesh;
  /** In `stokes-darcy`, the mesh of the porous medium. The head at its nodes comes first in x. */
  readonly porousMesh?: Mesh;
  /** ∫ q_i q_j, m×m and positive definite: a candidate for Q. */
  readonly pressureMass: CsrMatrix;
  /** Reads the physical fields out of a solution. */
  fields(solution: { readonly x: ArrayLike<number>; readonly y: ArrayLike<number> }): Fields;
}

export interface ProblemProgress {
  /** The stage that starts now, such as "Picard step 3 of 9". */
  readonly description: string;
  /** How many stages are done, out of `total`. */
  readonly completed: number;
  readonly total: number;
}

export interface ProblemOptions {
  /** Each level halves the distance between nodes. `problemLevels` gives the valid range. */
  readonly level: number;
  /** ν. */
  readonly viscosity: number;
  /** The wind is the Stokes solution after this many Picard steps: 9 by default. For `cavity`, `obstacle` and `step`. */
  readonly picardSteps?: number;
  /** Threads for the solves of the Picard steps. The problem does not depend on it. */
  readonly threads?: number;
  /** Called as each stage starts. An error that it throws cancels the work. */
  readonly onProgress?: (progress: ProblemProgress) => void;
}

export interface PartOptions extends Pick<ProblemOptions, "level" | "viscosity"> {
  /** Which of `parts` to generate, from 0. */
  readonly part: number;
  readonly parts: number;
}

/** Some rows of `K = [G B; −Bᵀ 0]` and of `b = (f, g)`, with the unknowns numbered part by part. */
export interface ProblemPart {
  /** This part's rows, with all the columns. */
  readonly K: CsrMatrix;
  readonly b: Float64Array;
  /** The columns of this part's multipliers. */
  readonly multipliers: Int32Array;
  /** For each row, the index of its unknown in the `(x, y)` of the whole problem. */
  readonly unknowns: Int32Array;
  /** The numbers of primal unknowns and of multipliers in the whole problem. */
  readonly n: number;
  readonly m: number;
}

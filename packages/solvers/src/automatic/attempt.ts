import { type BoundInnerSolver, Splitting } from "@spal/core";
import { estimatePivots, type StoredMatrix } from "@spal/factor";
import type { FactorRecipe } from "../factors/system-factors";
import { appliedOnce, buildFor } from "../inner/one-step";
import type { PreconditionerRecipe } from "../preconditioners/preconditioner";
import type { Choices } from "../result";
import type { Race } from "./race";
import type { Situation } from "./situation";
import { BUDGET, COST } from "./tuning";

/** One way to get a Ψ for the default solve. */
export interface Attempt {
  /** Present if Ψ is a factor of M. Otherwise Ψ is rough, and FGMRES always accelerates it. */
  readonly factor?: FactorRecipe;
  /** Asked when its turn comes. */
  suits(situation: Situation): boolean;
  /** Stores K as Ψ needs it, and builds Ψ. */
  bind(situation: Situation): BoundInnerSolver;
  /** The steps within which FGMRES must promise to finish, or the next attempt gets its turn. */
  budget(situation: Situation): number;
  /** If present, it ends the iteration as soon as a factor would be faster. */
  race?(situation: Situation): Race;
  choices(situation: Situation): Choices;
}

export type Condition = (situation: Situation) => boolean;

/** Ψ = M⁻¹ by a sparse factor. */
export function byFactor(factor: FactorRecipe, when: Condition): Attempt {
  const { omega, precision } = factor;
  return {
    factor,
    suits: (situation) => !situation.factorIsTooLarge && when(situation),
    bind(situation) {
      situation.needsDouble ||= precision === "double";
      situation.inverse = situation.factors.factor(factor);
      situation.factorsMade++;
      return appliedOnce(situation.inverse);
    },
    budget(situation) {
      // Where factors are cheap, the next one is both faster and surer than FGMRES.
      const cheap = situation.factors.analysis.flops <= COST.cheapFlops && situation.options.precision !== "single";
      if (factor.pivoted || cheap) return 0;
      return precision === "single" ? situation.factorCost + BUDGET.roughFactor : BUDGET.goodFactor;
    },
    choices: ({ factors }) => ({
      omega,
      Q: "equilibrated",
      inner: factor.pivoted ? "pivoted factorization" : "factorization",
      ...factors.takeChoices(),
    }),
  };
}

/** The ω under a preconditioner. It only keeps the coarse problems of a singular system regular. */
export const TINY_OMEGA = 1e-8;

/** Ψ is one application of a preconditioner. Q is the diagonal estimate of the Schur complement. */
export function byPreconditioner(recipe: PreconditionerRecipe, budget: number, when: Condition): Attempt {
  let { name } = recipe;
  return {
    suits: when,
    bind(situation) {
      const { loaded } = situation;
      const { n, m } = loaded.system;
      loaded.store("blocks");
      const pivots = estimatePivots(loaded.blocks as StoredMatrix, { multipliers: m, threads: loaded.space.threads });
      const built = buildFor(new Splitting(loaded, TINY_OMEGA, pivots.subarray(n)), recipe);
      name = built.name ?? recipe.name;
      if (name !== recipe.name) situation.trialWinner = name;
      return built;
    },
    budget: () => budget,
    choices: () => ({ omega: TINY_OMEGA, Q: "equilibrated", inner: "preconditioner", preconditioner: name }),
  };
}

// What the default solve tries, in order. The driver skips an attempt whose condition does not hold, and stops at the
// first that settles the answer. A prepared solver begins with the attempt that served it last.

import type { SmoothVectors } from "@spal/factor";
import { MOST_PIVOTED_FLOPS, USUAL_OMEGA } from "../factors/system-factors";
import { type BlockTriangularOptions, blockTriangularPreconditioner } from "../preconditioners/block-triangular";
import { incompleteLuPreconditioner } from "../preconditioners/incomplete-lu";
import type { PreconditionerRecipe } from "../preconditioners/preconditioner";
import { type Attempt, byFactor, byPreconditioner, type Condition } from "./attempt";
import { BUDGET, COST } from "./tuning";

export function attempts({ coordinates, nearNullSpace }: SmoothVectors): Attempt[] {
  const multigrid = (schur: BlockTriangularOptions["schur"]) =>
    blockTriangularPreconditioner({ schur, coordinates, nearNullSpace });
  const { withoutFactor } = BUDGET;
  return [
    // On a large mesh in three dimensions, multigrid is far faster than a factor, if it works.
    { ...byPreconditioner(multigrid("auto"), withoutFactor, factorIsSlower), race: (s) => s.startRace() },
    ...factorAttempts(),
    // Where no factor fits: the Schur approximation that wins a short trial, the others, and then what assumes least.
    byPreconditioner(multigrid("auto"), withoutFactor, (s) => noFactorFits(s) && !s.hasIteratedToTheEnd),
    unlessTried(multigrid("commutator")),
    unlessTried(multigrid("simple")),
    unlessTried(multigrid("diagonal")),
    byPreconditioner(incompleteLuPreconditioner(), withoutFactor, noFactorFits),
  ];
}

const unlessTried = (recipe: PreconditionerRecipe): Attempt =>
  byPreconditioner(recipe, BUDGET.withoutFactor, (s) => noFactorFits(s) && s.trialWinner !== recipe.name);

/** From cheap to robust. They are all that `spal` tries when it is given neither ω nor Q. */
export function factorAttempts(): Attempt[] {
  return [
    // Half the time and memory. ω is as small as the rounding of the factor allows.
    byFactor({ precision: "single", omega: SINGLE_OMEGA }, singleSuffices),
    // Without multipliers, nothing in the ordering keeps a zero diagonal entry from being a pivot.
    byFactor({ precision: "double", omega: 1e-14, match: true }, needsMatching),
    byFactor({ precision: "double", omega: USUAL_OMEGA }, doubleAllowed),
    // For units that differ so widely that they mislead equilibration.
    byFactor({ precision: "double", omega: 1e-10, unitFree: true }, doubleAllowed),
    // For an ill-conditioned Schur complement, whose small eigenvalues a larger ω hides.
    byFactor({ precision: "double", omega: 1e-13 }, doubleAllowed),
    // For an unstable factor: a singular G makes pivots of size ω, and growth of 1/ω.
    byFactor({ precision: "double", omega: 1e-6, regularize: "all" }, doubleAllowed),
    // For a wrong split.
    byFactor({ precision: "double", omega: 1e-14, match: true }, (s) => doubleAllowed(s) && !needsMatching(s)),
    // Real pivoting, in 32 digits. First K counts as singular if it is so within rounding, and then it is taken as it stands.
    byFactor({ precision: "double", omega: 0, unitFree: true, pivoted: "deflated" }, pivotingAffordable),
    byFactor({ precision: "double", omega: 0, unitFree: true, pivoted: "whole" }, pivotingAffordable),
  ];
}

const SINGLE_OMEGA = 1e-6;

const factorIsSlower: Condition = (situation) => situation.factorIsSlower;
const noFactorFits: Condition = (situation) => situation.factorIsTooLarge;
const doubleAllowed: Condition = ({ options }) => options.precision !== "single";

/** A primal unknown without a diagonal makes a pivot of size ω, whose growth single precision cannot carry. */
const singleSuffices: Condition = (situation) => {
  const { precision = "auto" } = situation.options;
  if (precision !== "auto") return precision === "single";
  if (situation.needsDouble || needsMatching(situation)) return false;
  const { flops, condensed } = situation.factors.analysis;
  // A very sparse factor costs less than the extra steps that single precision takes.
  if (flops < COST.leastSingleFlops || situation.factorCost < COST.freshSteps) return false;
  // Condensed leaves are eliminated in double precision, and give their neighbours a diagonal.
  return condensed ? condensed.leastDiagonal >= SINGLE_OMEGA : !situation.lacksDiagonal(SINGLE_OMEGA);
};

const pivotingAffordable: Condition = (situation) =>
  doubleAllowed(situation) && situation.factors.analysis.flops <= MOST_PIVOTED_FLOPS / 2;

const needsMatching: Condition = (situation) =>
  doubleAllowed(situation) && situation.loaded.system.m === 0 && situation.lacksDiagonal(SINGLE_OMEGA);

import type { Splitting } from "@spal/core";
import { check } from "@spal/kernels";
import type { Preconditioner } from "@spal/krylov";
import { blockTriangularPreconditioner } from "./block-triangular";
import { diagonalPreconditioner } from "./diagonal";
import { givenPreconditioner } from "./given";
import { incompleteLuPreconditioner } from "./incomplete-lu";
import type { BuiltPreconditioner, PreconditionerRecipe } from "./preconditioner";

const BY_NAME = {
  diagonal: diagonalPreconditioner,
  "incomplete-lu": incompleteLuPreconditioner,
  "block-triangular": blockTriangularPreconditioner,
};

export type PreconditionerName = keyof typeof BY_NAME;

/**
 * A built-in preconditioner by name, a recipe, or an approximate inverse of your own: a sparse matrix, an operator or
 * `{ bind }`. Your own is in the numbering and signs in which you gave the system.
 */
export type PreconditionerChoice = PreconditionerName | PreconditionerRecipe | Preconditioner;

export function readPreconditioner(choice: PreconditionerChoice): PreconditionerRecipe {
  if (typeof choice === "string") {
    return BY_NAME[check.choice("preconditioner", choice, Object.keys(BY_NAME) as PreconditionerName[])]();
  }
  const has = (method: string): boolean => typeof choice === "object" && choice !== null && method in choice;
  if (has("apply") || has("bind")) return givenPreconditioner(choice as Preconditioner);
  const recipe = choice as PreconditionerRecipe;
  if (typeof recipe?.build === "function" && typeof recipe.name === "string") return recipe;
  return check.refuse("preconditioner", "a name, a matrix, an operator, { bind } or { name, build }", choice);
}

/** Builds from a recipe, which may be a caller's in plain JavaScript. */
export function buildPreconditioner(recipe: PreconditionerRecipe, splitting: Splitting): BuiltPreconditioner {
  const P = recipe.build(splitting);
  return typeof P?.apply === "function"
    ? P
    : check.refuse("preconditioner", "a recipe whose build returns { apply }", P);
}

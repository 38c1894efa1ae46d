import type { Splitting } from "@spal/core";
import { check, checkOperator, type Matrix } from "@spal/kernels";
import { blockTriangularPreconditioner } from "./block-triangular";
import { diagonalPreconditioner } from "./diagonal";
import { incompleteLuPreconditioner } from "./incomplete-lu";
import type { BuiltPreconditioner, PreconditionerRecipe } from "./preconditioner";

const BY_NAME = {
  diagonal: diagonalPreconditioner,
  "incomplete-lu": incompleteLuPreconditioner,
  "block-triangular": blockTriangularPreconditioner,
};

export type PreconditionerName = keyof typeof BY_NAME;

/** A built-in preconditioner by name, a recipe, or an approximation of M⁻¹ as a sparse matrix or an operator. */
export type PreconditionerChoice = PreconditionerName | PreconditionerRecipe | Matrix;

export function readPreconditioner(choice: PreconditionerChoice): PreconditionerRecipe {
  if (typeof choice === "string") {
    return BY_NAME[check.choice("preconditioner", choice, Object.keys(BY_NAME) as PreconditionerName[])]();
  }
  if (typeof choice === "object" && choice !== null && "apply" in choice) {
    const build: PreconditionerRecipe["build"] = ({ space }) => {
      checkOperator("preconditioner", choice, space.size, space.size);
      return space.operator(choice);
    };
    return { name: "given", followsOmega: true, build };
  }
  if (typeof choice?.build !== "function" || typeof choice.name !== "string") {
    check.refuse("preconditioner", "a name, a matrix, an operator or { name, build }", choice);
  }
  return choice;
}

/** Builds from a recipe, which may be a caller's in plain JavaScript. */
export function buildPreconditioner(recipe: PreconditionerRecipe, splitting: Splitting): BuiltPreconditioner {
  const P = recipe.build(splitting);
  return typeof P?.apply === "function"
    ? P
    : check.refuse("preconditioner", "a recipe whose build returns { apply }", P);
}

import { check, checkOperator, type Matrix } from "@spal/kernels";
import { blockTriangularPreconditioner } from "./block-triangular";
import { diagonalPreconditioner } from "./diagonal";
import { incompleteLuPreconditioner } from "./incomplete-lu";
import type { InnerPreconditioner } from "./preconditioner";

const BY_NAME = {
  diagonal: diagonalPreconditioner,
  "incomplete-lu": incompleteLuPreconditioner,
  "block-triangular": blockTriangularPreconditioner,
};

export type PreconditionerName = keyof typeof BY_NAME;

/** A built-in preconditioner by name, a recipe, or an approximation of M⁻¹ as a sparse matrix or an operator. */
export type PreconditionerChoice = PreconditionerName | InnerPreconditioner | Matrix;

export interface ChosenPreconditioner {
  readonly recipe: InnerPreconditioner;
  /** Whether it is the same for any ω. */
  readonly fixed: boolean;
}

export function readPreconditioner(choice: PreconditionerChoice): ChosenPreconditioner {
  if (typeof choice === "string") {
    const name = check.choice("preconditioner", choice, Object.keys(BY_NAME) as PreconditionerName[]);
    return { recipe: BY_NAME[name](), fixed: false };
  }
  if (typeof choice === "object" && choice !== null && "apply" in choice) {
    const build: InnerPreconditioner["build"] = ({ space }) => {
      checkOperator("preconditioner", choice, space.size, space.size);
      return space.operator(choice);
    };
    return { recipe: { name: "given", build }, fixed: true };
  }
  if (typeof choice?.build !== "function" || typeof choice.name !== "string") {
    check.refuse("preconditioner", "a name, a matrix, an operator or { name, build }", choice);
  }
  return { recipe: choice, fixed: false };
}

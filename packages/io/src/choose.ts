import { printable, quote, refuse } from "./errors";
import { COMPLEX, type Variable } from "./variable";

const MOST_LISTED = 24;

function list(variables: readonly Variable[]): string {
  const shown = variables.slice(0, MOST_LISTED).map(({ name, rows, columns, kind, description }) => {
    return `${printable(name)} (${description ?? `${rows}×${columns} ${kind}`})`;
  });
  return shown.join(", ") + (variables.length > MOST_LISTED ? ` and ${variables.length - MOST_LISTED} more` : "");
}

type Test = (variable: Variable) => boolean;

/** What is looked for: `fits` must hold, and each preference in turn narrows the field if any candidate meets it. */
export interface Wish {
  noun: string;
  fits: Test;
  preferences: Test[];
}

export const matrixWish: Wish = {
  noun: "matrix",
  fits: ({ rows, columns }) => rows > 0 && columns > 0,
  preferences: [
    ({ name }) => name === "Problem.A",
    ({ rows, columns }) => rows * columns > 1,
    ({ rows, columns }) => rows > 1 && columns > 1,
    ({ kind, rows, columns }) => kind === "sparse" || rows === columns,
  ],
};

export const isRightHandSideName = (name: string): boolean => /(^|\.)(b|rhs|RHS|Rhs)$/.test(name);

export function vectorWish(length: number | undefined): Wish {
  return {
    noun: length === undefined ? "vector" : `vector of length ${length}`,
    fits: ({ name, rows, columns }) => {
      // A square array is the system's matrix, not its right-hand sides, unless its name says so.
      if (rows === columns && rows > 1 && !isRightHandSideName(name)) return false;
      return length === undefined || rows === length || columns === length;
    },
    preferences: [
      ({ name }) => isRightHandSideName(name),
      ({ rows, columns }) => length !== undefined || rows * columns > 1,
      ({ kind, rows, columns }) => rows === 1 || columns === 1 || kind === "dense",
    ],
  };
}

/** The variable of that name or, with no name, the only one that fits. A struct's name narrows the choice to its fields. */
export function choose<Listed extends Variable>(all: readonly Listed[], name: string | undefined, wish: Wish): Listed {
  if (all.length === 0) refuse("The file holds no variables.");
  const named = all.findLast((variable) => variable.name === name);
  if (named !== undefined) return named;
  const scope = name === undefined ? all : all.filter((variable) => variable.name.startsWith(`${name}.`));
  if (scope.length === 0) {
    refuse(`There is no variable ${quote(name ?? "")}. The file holds ${list(all)}.`, { option: "variable" });
  }
  if (scope.length === 1) return scope[0];
  // Complex variables compete too: passing over them would silently pick some other array.
  let candidates = scope.filter(
    (one) => (one.kind !== "other" || one.description?.startsWith(COMPLEX)) && wish.fits(one),
  );
  if (candidates.length === 0) refuse(`No variable is a real ${wish.noun}. The file holds ${list(scope)}.`);
  for (const preference of wish.preferences) {
    if (candidates.some(preference)) candidates = candidates.filter(preference);
  }
  if (candidates.length === 1) return candidates[0];
  return refuse(`Several variables could be the ${wish.noun}: ${list(candidates)}.`, { option: "variable" });
}

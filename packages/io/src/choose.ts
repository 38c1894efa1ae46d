import { printable, quote, refuse } from "./errors";
import { COMPLEX, PICKLED, type Variable } from "./variable";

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
  /** The names that say a variable is the one, though nothing is chosen for its name alone. */
  isCustomary: Test;
  preferences: Test[];
}

export const matrixWish: Wish = {
  noun: "matrix",
  fits: ({ rows, columns }) => rows > 0 && columns > 0,
  isCustomary: ({ name }) => /(^|\.)[AK]$/.test(name),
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
    isCustomary: ({ name }) => isRightHandSideName(name),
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
  // The shape of a pickle or a cell says nothing of what is in it, so only its name can tell that it is not meant.
  const opaque = scope.filter((one) => one.kind === "other" && one.description !== "text" && !candidates.includes(one));
  const meant = opaque.filter(wish.isCustomary);
  if (meant.length === 1 && !candidates.some(wish.isCustomary)) return meant[0];
  if (candidates.length === 0) refuse(`No variable is a real ${wish.noun}. The file holds ${list(scope)}.`);
  for (const preference of wish.preferences) {
    if (candidates.some(preference)) candidates = candidates.filter(preference);
  }
  if (!candidates.some(wish.isCustomary)) candidates.push(...opaque.filter((one) => one.description === PICKLED));
  if (candidates.length === 1) return candidates[0];
  return refuse(`Several variables could be the ${wish.noun}: ${list(candidates)}.`, { option: "variable" });
}

const parentOf = (name: string): string => name.slice(0, name.lastIndexOf(".") + 1);

/**
 * The right-hand sides beside a matrix, which must have its number of rows: `b` or `rhs`; without those, an `f` that
 * has no `g`; or PETSc's only vector, wherever it stands.
 */
export function chooseRightHandSide<Listed extends Variable>(
  all: readonly Listed[],
  matrix: Listed,
): Listed | undefined {
  const beside = all.filter((other) => other !== matrix && parentOf(other.name) === parentOf(matrix.name));
  const called = (pattern: RegExp) => beside.filter(({ name }) => pattern.test(name));
  const named = beside.filter(({ name }) => isRightHandSideName(name));
  const loads = called(/(^|\.)g$/).length > 0 ? [] : called(/(^|\.)f$/);
  const found = ([named, loads, called(/^Vec\d+$/)].find((group) => group.length > 0) ?? []).filter(
    ({ rows, columns }) => rows * columns > 0 && (rows === matrix.rows || (rows === 1 && columns === matrix.rows)),
  );
  return found.length === 0 ? undefined : choose(found, undefined, { ...vectorWish(matrix.rows), preferences: [] });
}

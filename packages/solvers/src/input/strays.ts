import { check, InputError } from "@spal/kernels";
import type { BlockMatrix, MatrixLike } from "./system";

type Fields = Record<string, unknown>;

/**
 * A system may carry fields of its own, such as a mesh, so unknown keys cannot all be refused. These are the ones
 * that would leave another system solved than the caller meant, each with the key that was probably intended.
 */
const MISTAKEN_FOR: Record<string, string> = {
  c: "C",
  F: "f",
  h: "g",
  x0: "initialGuess",
  y0: "initialGuess",
  z0: "initialGuess",
  guess: "initialGuess",
  transposed: "transpose",
};
const OPTIONS = [
  "tolerance",
  "tol",
  "maxIterations",
  "timeLimit",
  "threads",
  "onIteration",
  "method",
  "omega",
  "delta",
];

const ONE_MATRIX = "{ K, b }, or in blocks, { G, B, C, f, g }";

function refuse(key: string, advice: string): never {
  throw new InputError(key, `A system has no field "${key}"${advice}`);
}

function refuseStrayKeys(input: Fields): void {
  const given = (key: string): boolean => input[key] !== undefined;
  for (const [key, meant] of Object.entries(MISTAKEN_FOR)) {
    if (given(key) && !given(meant)) refuse(key, `. Did you mean "${meant}"?`);
  }
  if (given("Bt")) refuse("Bt", ": the transpose of B is implied. If the two blocks differ, give one matrix K.");
  const option = OPTIONS.find(given);
  if (option !== undefined)
    throw new InputError(option, `"${option}" belongs in the options of solve or prepare, not in the system.`);
}

/** A field that is true or false. A method of the same name is the caller's own affair. */
export function readFlag(input: object, name: "symmetric" | "transpose"): boolean | undefined {
  const value = (input as Fields)[name];
  if (value === undefined || typeof value === "function") return undefined;
  return typeof value === "boolean" ? value : check.refuse(name, "true or false", value);
}

/** Refuses a matrix that would be left out of the system, unless it is only a second name for one that is in it. */
function refuseStrayMatrices(system: Fields): void {
  const used = ("G" in system ? ["G", "B", "C"] : ["K"]).map((key) => system[key]);
  const isStray = (key: string): boolean => system[key] !== undefined && !used.includes(system[key]);
  if (isStray("A")) refuse("A", `. Give it as ${ONE_MATRIX}. For constraints Ax = g, B is the transpose of A.`);
  if (isStray("D")) refuse("D", `. Give it as ${ONE_MATRIX}, where C is the lower right block.`);
  if (!("K" in system)) return;
  for (const key of ["B", "C"]) {
    if (typeof system[key] === "object" && isStray(key)) refuse(key, ` beside K. Give it as ${ONE_MATRIX}.`);
  }
}

/** Checks the outline of a system, and says whether it is given in blocks or as one matrix. */
export function hasBlocks(system: unknown): system is BlockMatrix<MatrixLike> {
  const fields = (typeof system === "object" && system !== null ? system : {}) as Fields;
  refuseStrayMatrices(fields);
  if (!("G" in fields || "K" in fields)) {
    throw new InputError("system", "The system must be an object { G, B, f, g }, or { K, b }.");
  }
  refuseStrayKeys(fields);
  return "G" in fields;
}

/** Whether `whole` holds the entries of the parts, one after another. */
function isStacked(whole: unknown, parts: unknown[]): boolean {
  const [first, second] = parts.map((part) => Array.from((part ?? []) as ArrayLike<unknown>));
  const entries = first.concat(second ?? []);
  const given = whole as ArrayLike<unknown> | null;
  return given?.length === entries.length && entries.every((entry, i) => entry === given[i]);
}

/** Refuses a vector that would be left out of the right-hand side, unless it only repeats that. */
export function checkRightHandSide(input: unknown, inBlocks: boolean): void {
  if (typeof input !== "object" || input === null) check.refuse(inBlocks ? "f" : "b", "an array", undefined);
  const fields = input as Fields;
  refuseStrayKeys(fields);
  const parts = inBlocks ? [fields.f, fields.g] : [fields.b];
  const isStray = (key: string): boolean => fields[key] !== undefined && !isStacked(fields[key], parts);
  if (isStray("rhs")) refuse("rhs", `. The right-hand side is ${inBlocks ? "f and g" : "b"}.`);
  // A record may hold the system in both layouts, and then b belongs to its K.
  if (inBlocks && fields.K === undefined && isStray("b"))
    refuse("b", " beside G and B. The right-hand side is f and g.");
}

/** The second argument of a solver's method, which is no object where the method is a callback of `map`. */
export function refuseLateOptions(argument: unknown): void {
  if (typeof argument === "object") {
    throw new InputError("options", "The options of a prepared solver are given to prepare.");
  }
}

/** Reads a list of right-hand sides. An error says which of them is at fault. */
export function readEach<Input, Output>(rightHandSides: readonly Input[], read: (input: Input) => Output): Output[] {
  if (!Array.isArray(rightHandSides)) check.refuse("rightHandSides", "an array", rightHandSides);
  return Array.from(rightHandSides, (input, k) => {
    try {
      return read(input);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(error.argument, `In right-hand side ${k}: ${error.message}`, error.index);
    }
  });
}

import { InputError } from "./errors";

/** Indices are 32-bit signed integers, and one more than the last must fit too. */
export const MAX_INDEX = 2 ** 31 - 2;

function describe(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "function") return "a function";
  if (Array.isArray(value)) return "an array";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

/** Throws an InputError that reads "NAME must be REQUIREMENT, but is VALUE." */
function refuse(name: string, requirement: string, value: unknown, index?: number): never {
  const subject = index === undefined ? name : `${name}[${index}]`;
  throw new InputError(name, `${subject} must be ${requirement}, but is ${describe(value)}.`, index);
}

function integer(name: string, value: unknown, least = 0, most: number = MAX_INDEX): number {
  if (Number.isInteger(value) && (value as number) >= least && (value as number) <= most) return value as number;
  const range = most >= MAX_INDEX && !((value as number) > most) ? `of at least ${least}` : `from ${least} to ${most}`;
  return refuse(name, `a whole number ${range}`, value);
}

function number(name: string, value: unknown, requirement: string, holds: (value: number) => boolean): number {
  return typeof value === "number" && holds(value) ? value : refuse(name, requirement, value);
}

function positive(name: string, value: unknown): number {
  return number(name, value, "a finite number above 0", (given) => given > 0 && given < Infinity);
}

function choice<Choice extends string>(name: string, value: unknown, choices: readonly Choice[]): Choice {
  return choices.includes(value as Choice) ? (value as Choice) : refuse(name, `one of ${choices.join(", ")}`, value);
}

function array(name: string, values: unknown, length?: number): asserts values is ArrayLike<number> {
  if (typeof values !== "object" || values === null || !Number.isInteger((values as ArrayLike<number>).length)) {
    refuse(name, "an array", values);
  }
  const found = (values as ArrayLike<number>).length;
  if (length !== undefined && found !== length) {
    throw new InputError(name, `${name} must have length ${length}, but has length ${found}.`);
  }
}

function finiteArray(name: string, values: ArrayLike<number>, length?: number): void {
  array(name, values, length);
  for (let k = 0; k < values.length; k++) {
    if (!Number.isFinite(values[k])) refuse(name, "a finite number", values[k], k);
  }
}

/** Every element is a 0-based index below `limit`. */
function indexArray(name: string, values: ArrayLike<number>, limit: number, length?: number): void {
  array(name, values, length);
  for (let k = 0; k < values.length; k++) {
    const index = values[k];
    if (!(Number.isInteger(index) && index >= 0 && index < limit)) {
      refuse(name, `a 0-based index below ${limit}`, index, k);
    }
  }
}

/** `object` is an object with no keys but the known ones. `noun` says what a key is, such as "option". */
function keys(name: string, object: unknown, known: readonly string[], noun = "option"): void {
  if (typeof object !== "object" || object === null || Array.isArray(object)) refuse(name, "an object", object);
  for (const [key, value] of Object.entries(object)) {
    if (value !== undefined && !known.includes(key)) {
      throw new InputError(key, `Unknown ${noun} "${key}". The ${noun}s are ${known.join(", ")}.`);
    }
  }
}

/** Argument checks that throw an InputError naming the argument and, in an array, the position. */
export const check = { refuse, integer, number, positive, choice, finiteArray, indexArray, keys };

export { array as checkArray };

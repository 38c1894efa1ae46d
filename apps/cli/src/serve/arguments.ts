// The fields of a request as the library's arguments.
import { CsrMatrix, check, InputError, type MatrixInput } from "@spal/kernels";
import { isObject, type Message } from "./messages";

/** For each matrix that a solver holds, by its name, what makes a matrix of the same pattern from other values. */
export type Patterns = Map<string, (value: unknown) => CsrMatrix>;

/** A solver may keep an array, such as an ordering, and the next frame overwrites this one's. */
function kept(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(kept);
  return value instanceof Float64Array || value instanceof Int32Array ? value.slice() : value;
}

const mapFields = (object: Message, map: (value: unknown, key: string) => unknown): Message =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value, key)]));

function equals(given: unknown, indices: Int32Array): boolean {
  const list = given as ArrayLike<number> | undefined;
  if (list?.length !== indices.length) return false;
  for (let k = 0; k < indices.length; k++) if (list[k] !== indices[k]) return false;
  return true;
}

function patternOf(name: string, { value: _, ...given }: Message, matrix: CsrMatrix): (value: unknown) => CsrMatrix {
  const { rows, columns, rowStart, column } = matrix;
  if (given.symmetric || !equals(given.rowStart, rowStart) || !equals(given.column, column)) {
    const indices = mapFields(given, kept);
    return (value) => CsrMatrix.from({ ...indices, value } as MatrixInput, name);
  }
  // The indices came in the form in which they are stored, so they need no second check or copy.
  return (value) => {
    check.finiteArray(`${name}.value`, value as Float64Array, column.length);
    return CsrMatrix.adopt({ rows, columns, rowStart, column, value: new Float64Array(value as Float64Array) });
  };
}

function readMatrix(name: string, given: Message, patterns?: Patterns): CsrMatrix {
  if (Object.keys(given).length > 1) {
    const matrix = CsrMatrix.from(given as unknown as MatrixInput, name);
    patterns?.set(name, patternOf(name, given, matrix));
    return matrix;
  }
  const withValues = patterns?.get(name);
  if (withValues !== undefined) return withValues(given.value);
  throw new InputError(name, `${name} has only values, but there is no earlier ${name} whose pattern they could take.`);
}

/** A system, a right-hand side or options, for the library to judge. The patterns of its matrices go to `patterns`. */
export function toArgument(name: string, given: unknown, patterns?: Patterns): Message {
  if (!isObject(given)) return check.refuse(name, "an object", given);
  return mapFields(given, (value, key) =>
    isObject(value) && "value" in value ? readMatrix(key, value, patterns) : kept(value),
  );
}

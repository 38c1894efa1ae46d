// Arguments on their way to another thread. Cloning keeps data but loses classes and refuses functions.
import { type CsrInput, CsrMatrix, InputError } from "@spal/kernels";

/** The key under which a packed CsrMatrix has its arrays. */
const MATRIX = "@spal/CsrMatrix";
/** The methods by which an operator, an inner solver and a preconditioner are known. */
const METHODS = ["apply", "bind", "build"];
/** No valid argument holds objects deeper than `system.initialGuess.x`. */
const DEEPEST = 2;

const ALTERNATIVES: Record<string, string> = {
  onIteration: "Use onProgress to watch the solve and signal to end it",
  delta: "Give a number or an array",
  inner: 'Choose a method such as "spalbb" or "spal" by name',
  preconditioner: "Give a name or a CsrMatrix",
};

const isObject = (value: unknown): value is Record<string, unknown> => typeof value === "object" && value !== null;

const mapValues = (object: object, map: (value: unknown, key: string) => unknown): Record<string, unknown> =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value, key)]));

function refuseCode(name: string): never {
  const instead = ALTERNATIVES[name] ?? "Give plain data, with each matrix as a CsrMatrix";
  throw new InputError(
    name,
    `${name} is or holds a function, which solveAsync cannot send to another thread. ${instead}, or call solve in a worker of your own.`,
  );
}

/** Copies of the caller's data, taken at the time of the call. Their buffers can be handed over without another copy. */
export class Parcel {
  readonly buffers: ArrayBuffer[] = [];

  /** Whatever `solve` would refuse is packed so that it still does, in the same words. */
  pack(value: unknown, name: string, depth = 0): unknown {
    if (typeof value === "function") refuseCode(name);
    if (typeof value === "symbol") return String(value);
    if (!isObject(value)) return value;
    if (value instanceof CsrMatrix) {
      const { rows, columns, rowStart, column, value: entries } = value;
      const arrays = { rowStart: this.copy(rowStart), column: this.copy(column), value: this.copy(entries) };
      return { [MATRIX]: { rows, columns, ...arrays } };
    }
    if (ArrayBuffer.isView(value) && "length" in value) return this.copy(value);
    if (depth > DEEPEST) return Array.isArray(value) ? [] : {};
    if (Array.isArray(value)) return Array.from(value, (element) => this.pack(element, name, depth + 1));
    if (METHODS.some((method) => typeof value[method] === "function")) refuseCode(name);
    return mapValues(value, (field, key) => this.pack(field, depth === 0 ? key : name, depth + 1));
  }

  private copy(array: ArrayBufferView): ArrayBufferView {
    // The `slice` of all typed arrays, since that of Node's Buffer does not copy.
    const copy = Uint8Array.prototype.slice.call(array);
    this.buffers.push(copy.buffer);
    return copy;
  }
}

/** Turns the packed matrices among the fields of a system or its options back into matrices. */
export function unpack<Argument>(packed: unknown): Argument {
  if (!isObject(packed) || Array.isArray(packed)) return packed as Argument;
  const restore = (field: unknown): unknown =>
    isObject(field) && MATRIX in field ? CsrMatrix.fromCsr(field[MATRIX] as CsrInput) : field;
  return mapValues(packed, restore) as Argument;
}

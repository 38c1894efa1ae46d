// Arguments on their way to another thread. Cloning keeps data but loses classes and refuses functions.
import { CsrMatrix, InputError, toMatrix } from "@spal/kernels";
import { readMatrixOptions } from "../input/options";
import { checkRightHandSide, hasBlocks, readFlag } from "../input/strays";
import type { MatrixLike } from "../input/system";

type Fields = Record<string, unknown>;

const MATRICES = ["G", "B", "C", "K"];
/** The methods by which an operator, an inner solver and a preconditioner are known. */
const METHODS = ["apply", "bind", "build"];
/** No valid argument holds objects deeper than `system.initialGuess.x`. */
const DEEPEST = 2;

const ALTERNATIVES: Record<string, string> = {
  onIteration: "Use onProgress to watch the solve and signal to end it",
  onFactorProgress: "Use signal to end the solve",
  backend: "Leave it out",
  delta: "Give a number or an array",
  inner: 'Choose a method such as "spalbb" or "spal" by name',
  preconditioner: "Give a name or a CsrMatrix",
};

const isObject = (value: unknown): value is Fields => typeof value === "object" && value !== null;

const mapValues = (object: object, map: (value: unknown, key: string) => unknown): Fields =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value, key)]));

const pick = (object: object, names: string[]): Fields =>
  Object.fromEntries(names.map((name) => [name, (object as Fields)[name]]));

function refuseCode(name: string): never {
  const instead = ALTERNATIVES[name] ?? "Give plain data, with the entries of each matrix";
  throw new InputError(
    name,
    `${name} is or holds a function, which solveAsync and prepareAsync cannot send to another thread. ${instead}, or call solve in a worker of your own.`,
  );
}

/** Copies of the caller's data, taken at the time of the call. Their buffers can be handed over without another copy. */
export class Parcel {
  readonly buffers: ArrayBuffer[] = [];

  options(options: object): unknown {
    return this.pack(readMatrixOptions(options), "options");
  }

  /** What `prepare` reads of a system, which may hold anything else besides: a mesh, say, or methods. */
  matrices(system: object): Fields {
    const names = hasBlocks(system) ? ["G", "B", "C", "form"] : ["K", "multipliers"];
    const flags = { symmetric: readFlag(system, "symmetric"), transpose: readFlag(system, "transpose") };
    return this.changes({ ...pick(system, names), ...flags }) as Fields;
  }

  rightHandSide(input: object, inBlocks: boolean): Fields {
    checkRightHandSide(input, inBlocks);
    const vectors = pick(input, inBlocks ? ["f", "g", "initialGuess"] : ["b", "initialGuess"]);
    return this.pack({ ...vectors, transpose: readFlag(input, "transpose") }, "system") as Fields;
  }

  changes(changes: unknown): unknown {
    if (!isObject(changes) || Array.isArray(changes)) return this.pack(changes, "changes");
    const convert = (field: unknown, key: string): unknown =>
      MATRICES.includes(key) && isObject(field) ? toMatrix(key, field as unknown as MatrixLike) : field;
    return this.pack(mapValues(changes, convert), "system");
  }

  /** Whatever `solve` would refuse is packed so that it still does, in the same words. */
  private pack(value: unknown, name: string, depth = 0): unknown {
    if (typeof value === "function") refuseCode(name);
    if (typeof value === "symbol") return String(value);
    if (!isObject(value)) return value;
    if (value instanceof CsrMatrix) {
      const { rows, columns, rowStart, column, value: entries } = value;
      return { rows, columns, rowStart: this.copy(rowStart), column: this.copy(column), value: this.copy(entries) };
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

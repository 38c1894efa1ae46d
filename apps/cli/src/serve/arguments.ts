// The fields of a request as the library's arguments.
import { CsrMatrix, check, InputError } from "@spal/kernels";
import { isObject, type Message } from "./messages";

function toMatrix(name: string, arrays: Message): CsrMatrix {
  try {
    if ("rowStart" in arrays) return CsrMatrix.fromCsr(arrays as never);
    if ("columnStart" in arrays) return CsrMatrix.fromCsc(arrays as never);
    return "row" in arrays ? CsrMatrix.fromTriplets(arrays as never) : CsrMatrix.fromDense(arrays as never);
  } catch (error) {
    throw error instanceof InputError ? new InputError(name, `${name}: ${error.message}`, error.index) : error;
  }
}

function toField(name: string, value: unknown): unknown {
  if (isObject(value) && "rows" in value) return toMatrix(name, value);
  // A solver may keep an array, such as an ordering, and the next frame overwrites this one's.
  return value instanceof Float64Array || value instanceof Int32Array ? value.slice() : value;
}

/** A system, a right-hand side or options. The library judges all but the matrices' arrays. */
export function toArgument(name: string, given: unknown): Message {
  if (!isObject(given)) return check.refuse(name, "an object", given);
  return Object.fromEntries(Object.entries(given).map(([key, value]) => [key, toField(key, value)]));
}

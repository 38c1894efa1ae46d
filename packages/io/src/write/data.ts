import { CsrMatrix, check, InputError } from "@spal/kernels";

/** A matrix, a vector, or several vectors of one length as columns. */
export type ArrayData = CsrMatrix | Float64Array | readonly number[] | readonly Float64Array[];

/** One array, or several by name. */
export type FileData = ArrayData | Readonly<Record<string, ArrayData>>;

export interface Columns {
  readonly rows: number;
  readonly vectors: readonly Float64Array[];
  /** It was given as one vector, not as a list of one. */
  readonly isVector: boolean;
}

export type Writable = CsrMatrix | Columns;

export function isNamed(data: FileData): data is Readonly<Record<string, ArrayData>> {
  return typeof data === "object" && data !== null && [Object.prototype, null].includes(Object.getPrototypeOf(data));
}

export function toWritable(name: string, data: ArrayData): Writable {
  if (data instanceof CsrMatrix) return data;
  const isVector = !(Array.isArray(data) && typeof data[0] === "object");
  const vectors = (isVector ? [data] : data) as ArrayLike<number>[];
  for (const [k, vector] of vectors.entries()) {
    check.finiteArray(isVector ? name : `${name}[${k}]`, vector, vectors[0]?.length);
  }
  const doubles = vectors.map((vector) => (vector instanceof Float64Array ? vector : new Float64Array(vector)));
  return { rows: doubles[0].length, vectors: doubles, isVector };
}

/** Names must be identifiers that MATLAB accepts. */
export function toNamedWritables(data: Readonly<Record<string, ArrayData>>): [string, Writable][] {
  const entries = Object.entries(data);
  if (entries.length === 0) throw new InputError("data", "data must hold at least one variable.");
  return entries.map(([name, array]) => {
    if (!/^[A-Za-z]\w{0,62}$/.test(name)) {
      check.refuse("A variable's name", "a letter followed by at most 62 letters, digits or underscores", name);
    }
    return [name, toWritable(name, array)];
  });
}

export const bytesOf = (array: ArrayBufferView): Uint8Array =>
  new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

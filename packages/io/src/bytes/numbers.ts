import { refuse } from "../errors";

/** NumPy's codes: float, signed or unsigned integer, and the size in bytes. */
export type NumberType = "f2" | "f4" | "f8" | "i1" | "i2" | "i4" | "i8" | "u1" | "u2" | "u4" | "u8";

export const sizeOf = (type: NumberType): number => Number(type[1]);

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

function halfPrecision(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  const sign = bits & 0x8000 ? -1 : 1;
  if (exponent === 31) return fraction === 0 ? sign * Infinity : Number.NaN;
  return (sign * (exponent === 0 ? 2 * fraction : (1024 + fraction) * (1 << exponent))) / 2 ** 25;
}

const halves = (view: DataView, at: number, little: boolean, high: "getInt32" | "getUint32"): number =>
  view[high](little ? at + 4 : at, little) * 2 ** 32 + view.getUint32(little ? at : at + 4, little);

const READERS: Record<NumberType, (view: DataView, at: number, little: boolean) => number> = {
  f2: (view, at, little) => halfPrecision(view.getUint16(at, little)),
  f4: (view, at, little) => view.getFloat32(at, little),
  f8: (view, at, little) => view.getFloat64(at, little),
  i1: (view, at) => view.getInt8(at),
  i2: (view, at, little) => view.getInt16(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  i8: (view, at, little) => halves(view, at, little, "getInt32"),
  u1: (view, at) => view.getUint8(at),
  u2: (view, at, little) => view.getUint16(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  u8: (view, at, little) => halves(view, at, little, "getUint32"),
};

export const isNumberType = (code: string): code is NumberType => Object.hasOwn(READERS, code);

export function refuseShort(): never {
  return refuse("The file is truncated or damaged: it ends before the data that it announces.");
}

/** The bytes from `at` on, which must all be there. */
export function section(bytes: Uint8Array, at: number, length: number): Uint8Array {
  return at >= 0 && length >= 0 && at + length <= bytes.length ? bytes.subarray(at, at + length) : refuseShort();
}

export function numberAt(bytes: Uint8Array, at: number, type: NumberType, little: boolean): number {
  return READERS[type](viewOf(section(bytes, at, sizeOf(type))), 0, little);
}

/** The types of large arrays. Typed arrays are little-endian wherever WebAssembly runs. */
const NATIVE = { f8: Float64Array, i4: Int32Array };

/** All the numbers in the bytes, as doubles in an array of their own. */
export function decodeNumbers(bytes: Uint8Array, type: NumberType, little: boolean): Float64Array {
  const size = sizeOf(type);
  const count = Math.floor(bytes.length / size);
  if (little && (type === "f8" || type === "i4")) {
    const aligned = bytes.byteOffset % size === 0 ? bytes : new Uint8Array(bytes);
    return new Float64Array(new NATIVE[type](aligned.buffer as ArrayBuffer, aligned.byteOffset, count));
  }
  const values = new Float64Array(count);
  const read = READERS[type];
  const view = viewOf(bytes);
  for (let k = 0; k < count; k++) values[k] = read(view, k * size, little);
  return values;
}

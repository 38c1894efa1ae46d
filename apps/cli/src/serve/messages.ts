// Messages to and from frames. The text is JSON, with stand-ins for arrays and for numbers that are not finite.
import { type Channel, type Frame, ProtocolError, writeFrame } from "./frames";

export type Message = Record<string, unknown>;

const ARRAY_TYPES = { float64: Float64Array, int32: Int32Array, int64: BigInt64Array };
const NOT_FINITE = ["Infinity", "-Infinity", "NaN"];
/** Every array of a reply starts at a multiple of this many bytes. */
const ALIGNMENT = 8;

export const isObject = (value: unknown): value is Message =>
  typeof value === "object" && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);

const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && (value as number) >= 0;

function readArray(name: string, { $array: type, offset, length }: Message, data: Uint8Array): ArrayLike<number> {
  if (typeof type !== "string" || !Object.hasOwn(ARRAY_TYPES, type)) {
    throw new ProtocolError(`The type of "${name}" must be one of ${Object.keys(ARRAY_TYPES).join(", ")}.`);
  }
  const Type = ARRAY_TYPES[type as keyof typeof ARRAY_TYPES];
  const width = Type.BYTES_PER_ELEMENT;
  if (!isCount(length) || !isCount(offset) || offset % width !== 0) {
    throw new ProtocolError(`"${name}" needs a length, and an offset that is a multiple of ${width}.`);
  }
  const end = offset + width * length;
  if (end > data.length) {
    throw new ProtocolError(`"${name}" ends at byte ${end}, but the frame has ${data.length} bytes of data.`);
  }
  const array = new Type(data.buffer as ArrayBuffer, data.byteOffset + offset, length);
  if (!(array instanceof BigInt64Array)) return array;
  const numbers = new Float64Array(length);
  for (let k = 0; k < length; k++) numbers[k] = Number(array[k]);
  return numbers;
}

/** The arrays of the message are views of the frame's data. A field that is null is left out. */
export function readMessage({ text, data }: Frame): Message {
  function revive(name: string, value: unknown): unknown {
    if (!isObject(value)) return value ?? undefined;
    if ("$array" in value) return readArray(name, value, data);
    if (!("$number" in value)) return value;
    if (NOT_FINITE.includes(value.$number as string)) return Number(value.$number);
    throw new ProtocolError(`The $number of "${name}" must be one of ${NOT_FINITE.join(", ")}.`);
  }
  let message: unknown;
  try {
    message = JSON.parse(text, revive);
  } catch (error) {
    if (error instanceof ProtocolError) throw error;
    throw new ProtocolError(`The text of the frame cannot be read as JSON: ${(error as Error).message}.`);
  }
  if (!isObject(message)) throw new ProtocolError("The text of a frame must be a JSON object.");
  return message;
}

export function writeMessage(channel: Channel, message: Message): void {
  const pieces: Uint8Array[] = [];
  let end = 0;
  function replace(_: string, value: unknown): unknown {
    if (typeof value === "number" && !Number.isFinite(value)) return { $number: String(value) };
    if (!(value instanceof Float64Array || value instanceof Int32Array)) return value;
    const offset = Math.ceil(end / ALIGNMENT) * ALIGNMENT;
    pieces.push(new Uint8Array(offset - end), new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    end = offset + value.byteLength;
    return { $array: value instanceof Int32Array ? "int32" : "float64", offset, length: value.length };
  }
  writeFrame(channel, JSON.stringify(message, replace), pieces);
}

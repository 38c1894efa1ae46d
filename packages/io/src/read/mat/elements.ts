import { decodeNumbers, type NumberType, numberAt } from "../../bytes/numbers";
import type { ByteReader } from "../../bytes/reader";
import { refuse } from "../../errors";

/** The codes that the tags of a level 5 MAT-file give to their data. */
export const DATA = { int8: 1, int32: 5, uint32: 6, double: 9, matrix: 14, compressed: 15 };

/** The codes of MATLAB's classes. The numeric ones run from `double` to `uint64`. */
export const CLASS = { cell: 1, struct: 2, char: 4, sparse: 5, double: 6, uint64: 15, function: 16, opaque: 17 };

const NUMBER_TYPES: Record<number, NumberType | undefined> = {
  1: "i1",
  2: "u1",
  3: "i2",
  4: "u2",
  5: "i4",
  6: "u4",
  7: "f4",
  9: "f8",
  12: "i8",
  13: "u8",
};

export const padded = (length: number): number => 8 * Math.ceil(length / 8);

export function refuseDamage(what: string): never {
  return refuse(`The file is damaged: ${what}.`);
}

/** The tagged parts of one array, which ends at `end`. */
export class Elements {
  readonly reader: ByteReader;
  readonly little: boolean;
  readonly end: number;
  /** The end of the latest part. What is left of it is skipped only if another part is asked for. */
  private partEnd: number;

  constructor(reader: ByteReader, little: boolean, end: number) {
    this.reader = reader;
    this.little = little;
    this.end = end;
    this.partEnd = reader.position;
  }

  get atEnd(): boolean {
    return padded(this.partEnd) >= this.end;
  }

  /** The parts of the array that comes next. */
  async array(): Promise<Elements> {
    const { code } = await this.tag();
    if (code !== DATA.matrix) refuseDamage(`data of type ${code} stands where an array should`);
    return new Elements(this.reader, this.little, this.partEnd);
  }

  /** The bytes are valid until the next call. */
  async next(mostBytes = Infinity): Promise<{ code: number; bytes: Uint8Array }> {
    const { code, length } = await this.tag();
    if (length > mostBytes) refuseDamage(`a header claims ${length} bytes`);
    return { code, bytes: await this.reader.take(length) };
  }

  async numbers(mostBytes?: number): Promise<Float64Array> {
    const { code, bytes } = await this.next(mostBytes);
    return this.decode(code, bytes);
  }

  decode(code: number, bytes: Uint8Array): Float64Array {
    return decodeNumbers(
      bytes,
      NUMBER_TYPES[code] ?? refuseDamage(`numbers have the unknown type ${code}`),
      this.little,
    );
  }

  /** A tag starts at a multiple of 8. Data of up to 4 bytes shares those 8, with its length in the upper half of the code. */
  private async tag(): Promise<{ code: number; length: number }> {
    const word = async () => numberAt(await this.reader.take(4), 0, "u4", this.little);
    await this.reader.skipTo(padded(this.partEnd));
    const first = await word();
    const length = first >>> 16 || (await word());
    this.partEnd = this.reader.position + length;
    if (this.partEnd > this.end) refuseDamage("a part of an array is longer than the array");
    return { code: first & 0xffff, length };
  }
}

// fflate writes our zip archives, but cannot serve to read them. Its readers neither verify a member's checksum nor
// tell it, so a damaged array would pass. Nor do they say where a member lies, which the listing needs in order to
// inflate only the header of each array.
import type { Inflate } from "../../bytes/inflate";
import { type NumberType, numberAt, section, viewOf } from "../../bytes/numbers";
import { ByteReader } from "../../bytes/reader";
import { type Chunks, split } from "../../bytes/source";
import { refuse } from "../../errors";
import { checkExpansion, checkListing } from "../../limits";

export interface ZipMember {
  name: string;
  storedBytes: number;
  /** The first bytes, at most `length`. */
  head(length: number): Promise<Uint8Array>;
  /** All the bytes, with their checksum verified. */
  whole(): Promise<Uint8Array>;
}

const SIGNATURE = { member: 0x02014b50, end: 0x06054b50, end64Locator: 0x07064b50 };

/** A 32-bit field with this value is continued in a ZIP64 record. */
const OVERFLOW = 0xffffffff;

type Field = (at: number, type: NumberType) => number;

function findDirectory(bytes: Uint8Array, field: Field): { count: number; start: number } {
  // The end record is followed only by a comment of less than 64 KiB.
  const earliest = Math.max(bytes.length - 22 - 0xffff, 0);
  let end = bytes.length - 22;
  while (end >= earliest && field(end, "u4") !== SIGNATURE.end) end--;
  if (end < earliest) refuse("The file is truncated or damaged: the zip archive has no directory.");
  if (end < 20 || field(end - 20, "u4") !== SIGNATURE.end64Locator) {
    return { count: field(end + 10, "u2"), start: field(end + 16, "u4") };
  }
  const end64 = field(end - 12, "u8");
  return { count: field(end64 + 32, "u8"), start: field(end64 + 48, "u8") };
}

/** Replaces the sizes and the offset that overflow by those of the ZIP64 field among the extra fields. */
function widen(numbers: number[], extraStart: number, extraEnd: number, field: Field): number[] {
  let at = extraStart;
  while (at + 4 <= extraEnd && field(at, "u2") !== 1) at += 4 + field(at + 2, "u2");
  let taken = 0;
  return numbers.map((number) => (number === OVERFLOW ? field(at + 4 + 8 * taken++, "u8") : number));
}

export function listZip(bytes: Uint8Array, inflate: Inflate): ZipMember[] {
  const field: Field = (at, type) => numberAt(bytes, at, type, true);
  const { count, start } = findDirectory(bytes, field);
  const members: ZipMember[] = [];
  for (let at = start; members.length < count; ) {
    checkListing(members.length);
    if (field(at, "u4") !== SIGNATURE.member) refuse("The file is damaged: the zip directory is not valid.");
    const [encrypted, method, checksum] = [field(at + 8, "u2") & 1, field(at + 10, "u2"), field(at + 16, "u4")];
    if (encrypted || (method !== 0 && method !== 8)) {
      refuse("The zip archive is encrypted, or compressed by another method than deflate.");
    }
    const name = section(bytes, at + 46, field(at + 28, "u2"));
    const extraStart = at + 46 + name.length;
    const extraEnd = extraStart + field(at + 30, "u2");
    const narrow = [24, 20, 42].map((offset) => field(at + offset, "u4"));
    const [size, storedSize, local] = widen(narrow, extraStart, extraEnd, field);
    const data = section(bytes, local + 30 + field(local + 26, "u2") + field(local + 28, "u2"), storedSize);
    const chunks = () => inflate(asGzip(method === 0 ? storedBlocks(data) : split(data), checksum, size), "gzip");
    members.push({
      name: new TextDecoder().decode(name),
      storedBytes: storedSize,
      head: async (length) =>
        method === 0
          ? data.subarray(0, length)
          : ByteReader.read(chunks(), (reader) => reader.take(Math.min(length, size))),
      whole: () => {
        checkExpansion(size, storedSize);
        return ByteReader.read(chunks(), async (reader) => {
          const contents = await reader.take(size);
          await reader.finish();
          return contents;
        });
      },
    });
    at = extraEnd + field(at + 32, "u2");
  }
  return members;
}

/** Zip and gzip share deflate and its checksum, so in a gzip wrapper a member is inflated and verified natively. */
function* asGzip(deflated: Iterable<Uint8Array>, checksum: number, size: number): Chunks {
  yield Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff);
  yield* deflated;
  yield new Uint8Array(Uint32Array.of(checksum, size).buffer);
}

/** Uncompressed bytes as a deflate stream: each block has a flag for the last, its length, and the length's complement. */
function* storedBlocks(data: Uint8Array): Generator<Uint8Array> {
  for (const block of [...split(data, 0xffff), new Uint8Array(0)]) {
    const framed = new Uint8Array(5 + block.length);
    framed[0] = block.length === 0 ? 1 : 0;
    viewOf(framed).setUint32(1, block.length | (~block.length << 16), true);
    framed.set(block, 5);
    yield framed;
  }
}

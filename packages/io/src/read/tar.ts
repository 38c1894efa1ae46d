// Tar archives of Matrix Market and Rutherford-Boeing files, as the SuiteSparse Matrix Collection has them. The
// libraries for tar unpack as they go. Here a member stays where it is, and is read from there like any other file.
import { ByteReader } from "../bytes/reader";
import { type Chunks, collect, HEAD_BYTES, latin1, type Source } from "../bytes/source";
import { inMember, refuse } from "../errors";
import { LIMITS } from "../limits";
import type { Contents, StoredVariable } from "../variable";

const BLOCK_BYTES = 512;
const MATRIX_FILE = /^(?!\._)(.+?)\.(mtx|mm|rb|hb|[rcpi][suhzr][ae])$/i;

interface Member {
  /** The file's name, without its folders. */
  readonly name: string;
  readonly start: number;
  readonly size: number;
  readonly head: Uint8Array;
}

const textAt = (block: Uint8Array, at: number, length: number): string =>
  new TextDecoder().decode(block.subarray(at, at + length)).replace(/\0.*/s, "");

/** In octal digits or, from 8 GiB on, in base 256 after a marked first byte. */
const sizeIn = (header: Uint8Array): number =>
  header[124] === 0x80
    ? header.subarray(125, 136).reduce((size, byte) => 256 * size + byte, 0)
    : Number.parseInt(textAt(header, 124, 12), 8);

/** The checksum counts its own field as blanks. */
const isIntact = (header: Uint8Array): boolean =>
  header.reduce((sum, byte, k) => sum + (k >= 148 && k < 156 ? 32 : byte), 0) ===
  Number.parseInt(textAt(header, 148, 8), 8);

function listMembers(source: Source): Promise<Member[]> {
  return ByteReader.read(source.chunks(), async (reader) => {
    const members: Member[] = [];
    let longName: string | undefined;
    for (let count = 0; ; count++) {
      const header = (await reader.take(BLOCK_BYTES)).slice();
      if (header.every((byte) => byte === 0)) break;
      const [start, size, type] = [reader.position, sizeIn(header), latin1(header.subarray(156, 157))];
      if (!isIntact(header) || !(size >= 0)) refuse("The file is damaged: a header of the tar archive is not valid.");
      if (count === LIMITS.archiveMembers) refuse(`The archive has more than ${count} members, which is the limit.`);
      const head = new Uint8Array(await reader.take(Math.min(size, HEAD_BYTES)));
      const name = (longName ?? textAt(header, 0, 100)).replace(/^.*\//s, "");
      if ("0\0".includes(type) && MATRIX_FILE.test(name)) members.push({ name, start, size, head });
      // GNU tar and pax each put a long name in a member of its own, before the file.
      const text = textAt(head, 0, head.length);
      longName = type === "L" ? text : type === "x" ? /^\d+ path=(.*)$/m.exec(text)?.[1] : undefined;
      await reader.skipTo(start + Math.ceil(size / BLOCK_BYTES) * BLOCK_BYTES);
    }
    await reader.finish();
    return members;
  });
}

/** The head is at hand, so that listing the variables does not go through the archive once more for each. */
function memberSource(archive: Source, { start, size, head }: Member): Source {
  async function* chunks(): Chunks {
    yield head;
    if (head.length === size) return;
    let position = 0;
    for await (const chunk of archive.chunks()) {
      const part = chunk.subarray(Math.max(start + head.length - position, 0), start + size - position);
      if (part.length > 0) yield part;
      position += chunk.length;
      if (position >= start + size) return;
    }
  }
  return { storedBytes: Math.min(size, archive.storedBytes), chunks, whole: () => collect(chunks()) };
}

/** The Collection has NAME, NAME_b, NAME_x and others, which get the names that they have in its MAT-files. */
function nameMembers(members: readonly Member[]): string[] {
  const stems = members.map(({ name }) => name.replace(MATRIX_FILE, "$1"));
  const main = stems.find((stem) => stems.every((other) => other === stem || other.startsWith(`${stem}_`)));
  if (main === undefined) return stems;
  return stems.map((stem) => {
    const part = stem.slice(main.length + 1) || "A";
    return /^[Abx]$/.test(part) ? `Problem.${part}` : `Problem.aux.${part}`;
  });
}

export async function openTar(source: Source, open: (member: Source) => Promise<Contents>): Promise<Contents> {
  const members = await listMembers(source);
  if (members.length === 0)
    refuse("It is a tar archive without Matrix Market or Rutherford-Boeing files. Unpack it first.");
  const names = nameMembers(members);
  const variables: StoredVariable[] = [];
  let format: Contents["format"] | undefined;
  for (const [k, member] of members.entries()) {
    const contents = await inMember(member.name, () => open(memberSource(source, member)));
    if (format === undefined || names[k] === "Problem.A") format = contents.format;
    for (const [place, { name, rows, columns, kind, description, decode }] of contents.variables.entries()) {
      // A Harwell-Boeing file brings its own vectors.
      const own = place === 0 ? names[k] : `${names[k].replace(/\.A$/, "")}.${name}`;
      const decodeMember: StoredVariable["decode"] = (purpose) => inMember(member.name, () => decode(purpose));
      variables.push({ name: own, rows, columns, kind, description, decode: decodeMember });
    }
  }
  return { format: format as Contents["format"], variables };
}

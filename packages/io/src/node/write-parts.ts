// Several processes write the rows of the same vectors into one file, each at its own offsets.
import { existsSync, promises as fs } from "node:fs";
import { concatenate } from "../bytes/source";
import { type Team, tally } from "../team";
import type { Columns } from "../write/data";
import { encode, type Target, targetOf, type WriteOptions } from "../write/encode";
import { destinationOf, temporaryBeside, writing } from "./write";

/** Whether the format of this path is a header and then runs of rows. The others describe their contents as a whole. */
const isWrittenInParts = (path: string): boolean => !["mat", "npz"].includes(targetOf(path).extension);

/** This process's bytes of each section of the file. A section holds the bytes of one process after another. */
async function encodeSections(
  own: Columns,
  rows: number,
  team: Team,
  target: Target,
  comment?: string,
): Promise<Uint8Array[]> {
  const { extension } = target;
  const { vectors, isVector } = own;
  const table = async (columns: readonly Float64Array[], as = target) => concatenate([...(await encode(columns, as))]);
  const withHeader = (header: Uint8Array, columns: Uint8Array[]) => [
    team.rank === 0 ? header : new Uint8Array(0),
    ...columns,
  ];
  if (extension === "npy") {
    const [magic, header, ...columns] = (await import("../write/numpy")).encodeNpy({ rows, vectors, isVector });
    return withHeader(concatenate([magic, header]), columns);
  }
  if (extension !== "mtx" && extension !== "mm") return [await table(vectors)];
  const [header] = (await import("../write/text")).encodeMatrixMarket({ rows, vectors, isVector }, comment);
  return withHeader(
    header,
    await Promise.all(vectors.map((column) => table([column], { ...target, extension: "txt" }))),
  );
}

async function writeAt(path: string, sections: readonly Uint8Array[], offsets: readonly number[]): Promise<void> {
  const handle = await fs.open(path, "r+");
  try {
    for (const [k, bytes] of sections.entries()) {
      for (let done = 0; done < bytes.length; ) {
        const length = Math.min(bytes.length - done, 2 ** 30);
        done += (await handle.write(bytes, done, length, offsets[k] + done)).bytesWritten;
      }
    }
    await handle.sync();
  } finally {
    await handle.close();
  }
}

/**
 * Writes what `writeFile` would for the whole vectors, of which each process gives consecutive rows, in the order of
 * the team. The file appears whole or not at all. Returns false, with nothing written, if the format cannot be written
 * in parts or the processes do not all see the folder.
 */
export async function writeParts(
  path: string,
  own: readonly Float64Array[],
  team: Team,
  options: WriteOptions = {},
): Promise<boolean> {
  const inTeam = (work: () => Promise<unknown>) => team.together(() => writing(path, async () => void (await work())));
  const onFirst = (work: () => Promise<unknown>) => inTeam(async () => team.rank === 0 && work());
  if (!isWrittenInParts(path)) return false;
  const target = targetOf(path);
  const columns = { rows: own[0].length, vectors: own, isVector: own.length === 1 };
  const rows = tally(team, columns.rows).total;
  const [stamp] = team.allGather([Math.random()]);
  let sections: Uint8Array[] = [];
  let destination: { file: string; mode?: number } = { file: path };
  await inTeam(async () => {
    destination = await destinationOf(path);
    sections = await encodeSections(columns, rows, team, target, options.comment);
    // A gzip file may consist of any number of members.
    const { gzipSync } = await import("node:zlib");
    if (target.gzip) sections = sections.map((bytes) => (bytes.length > 0 ? gzipSync(bytes) : bytes));
  });
  let end = 0;
  const offsets = sections.map(({ length }) => {
    const { before, total } = tally(team, length);
    end += total;
    return end - total + before;
  });

  const { file, mode } = destination;
  const temporary = temporaryBeside(file, stamp);
  try {
    await onFirst(() => fs.writeFile(temporary, "", { flag: "wx", mode }));
    if (team.allGather([Number(existsSync(temporary))]).includes(0)) return false;
    await inTeam(() => writeAt(temporary, sections, offsets));
    await onFirst(async () => {
      if (mode !== undefined) await fs.chmod(temporary, mode);
      await fs.rename(temporary, file);
    });
    return true;
  } finally {
    if (team.rank === 0) await fs.rm(temporary, { force: true });
  }
}

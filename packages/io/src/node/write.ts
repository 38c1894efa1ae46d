import { constants, promises as fs } from "node:fs";
import { dirname, join } from "node:path";
import { inFile, refuse } from "../errors";
import type { FileData } from "../write/data";
import { encode, targetOf, type WriteOptions } from "../write/encode";
import { checkPath } from "./read";
import { refuseSystemError } from "./system-error";

export function writing(path: string, work: () => Promise<void>): Promise<void> {
  checkPath(path);
  return inFile(path, () => work().catch((error) => refuseSystemError(error, "Its folder does not exist.")));
}

/** The file that a write replaces, behind any symbolic link, with the permissions to carry over. */
export async function destinationOf(path: string): Promise<{ file: string; mode?: number }> {
  const status = await fs.stat(path).catch((error) => (error.code === "ENOENT" ? undefined : Promise.reject(error)));
  if (status === undefined) return { file: path };
  if (!status.isFile()) refuse(status.isDirectory() ? "It is a folder, not a file." : "It is not a regular file.");
  await fs.access(path, constants.W_OK);
  return { file: await fs.realpath(path), mode: status.mode };
}

/** Where a file grows until it is whole. `stamp` is a random fraction. */
export const temporaryBeside = (file: string, stamp: number): string =>
  join(dirname(file), `.spal-${stamp.toString(36).slice(2)}.part`);

/** Throws the FileError that `writeFile` would throw for this extension, folder or permission. It writes nothing. */
export async function checkWritable(path: string): Promise<void> {
  return writing(path, async () => {
    targetOf(path);
    await fs.access(dirname((await destinationOf(path)).file), constants.W_OK | constants.X_OK);
  });
}

/** Writes in the format of the extension. The file appears whole or not at all. */
export async function writeFile(path: string, data: FileData, options?: WriteOptions): Promise<void> {
  return writing(path, async () => {
    const target = targetOf(path);
    const chunks = await encode(data, target, options);
    const { file, mode } = await destinationOf(path);
    const temporary = temporaryBeside(file, Math.random());
    const handle = await fs.open(temporary, "wx", mode);
    try {
      try {
        await fs.writeFile(handle, target.gzip ? await gzipped(chunks) : chunks);
        if (mode !== undefined) await handle.chmod(mode);
        await handle.sync();
      } finally {
        await handle.close();
      }
      await fs.rename(temporary, file);
    } catch (error) {
      await fs.rm(temporary, { force: true });
      throw error;
    }
  });
}

async function gzipped(chunks: Iterable<Uint8Array>): Promise<AsyncIterable<Uint8Array>> {
  const [{ createGzip }, { pipeline }] = await Promise.all([import("node:zlib"), import("node:stream")]);
  return pipeline(chunks, createGzip(), () => {});
}

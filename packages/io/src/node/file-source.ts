import { closeSync, openSync, readSync, statSync } from "node:fs";
import { bytesSource, CHUNK_BYTES, checkFitsInOneArray, collect, type Source } from "../bytes/source";
import { refuseSystemError } from "./system-error";

function* readChunks(path: string, chunkBytes: number, start?: number, end = Infinity): Generator<Uint8Array> {
  const buffer = new Uint8Array(chunkBytes);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    for (let at = start ?? 0, count = 1; count > 0; at += count) {
      count = readSync(descriptor, buffer, 0, Math.min(chunkBytes, end - at), start === undefined ? null : at);
      if (count > 0) yield buffer.subarray(0, count);
    }
  } catch (error) {
    refuseSystemError(error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function sizeOfRegularFile(path: string): number {
  try {
    const status = statSync(path);
    return status.isFile() ? status.size : 0;
  } catch (error) {
    return refuseSystemError(error);
  }
}

/** The file is open only while it is being read. A pipe can be read just once, so its bytes are kept. */
export async function fileSource(path: string): Promise<Source> {
  const size = sizeOfRegularFile(path);
  if (size === 0) return bytesSource(await collect(readChunks(path, CHUNK_BYTES)));
  const chunks = () => readChunks(path, Math.min(size, CHUNK_BYTES));
  async function whole() {
    checkFitsInOneArray(size);
    const bytes = new Uint8Array(size);
    let filled = 0;
    for (const chunk of chunks()) {
      const part = chunk.subarray(0, size - filled);
      bytes.set(part, filled);
      filled += part.length;
    }
    return bytes.subarray(0, filled);
  }
  function slice(start: number, end: number): Source {
    const part = () => readChunks(path, CHUNK_BYTES, start, end);
    return { storedBytes: end - start, chunks: part, whole: () => collect(part()) };
  }
  return { storedBytes: size, chunks, whole, slice };
}

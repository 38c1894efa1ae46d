import { closeSync, existsSync, openSync, readSync, statSync } from "node:fs";
import {
  bytesSource,
  CHUNK_BYTES,
  checkFitsInOneArray,
  collect,
  type ReadProgress,
  reporting,
  type Source,
} from "../bytes/source";
import { refuseSystemError } from "./system-error";

const EMPTY_PIPE_MILLISECONDS = 1;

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

/** By its descriptor, since it has no path on Windows, and `process.stdin` is empty in a worker. */
async function* readStandardInput(): AsyncGenerator<Uint8Array> {
  const buffer = new Uint8Array(CHUNK_BYTES);
  for (;;) {
    try {
      const count = readSync(0, buffer);
      if (count === 0) return;
      yield buffer.subarray(0, count);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "EOF") return;
      if (code !== "EAGAIN") refuseSystemError(error);
      await new Promise((resolve) => setTimeout(resolve, EMPTY_PIPE_MILLISECONDS));
    }
  }
}

/** It can be read just once, though several variables may be wanted from it. */
let standardInput: Promise<Uint8Array> | undefined;

export const isStandardInput = (path: string): boolean => path === "-";

function sizeOfRegularFile(path: string): number {
  try {
    const status = statSync(path);
    return status.isFile() ? status.size : 0;
  } catch (error) {
    return refuseSystemError(error);
  }
}

/** hypre writes the part of each rank to a file of its own. */
const partName = (stem: string, rank: number): string => `${stem}.${String(rank).padStart(5, "0")}`;

function sequelsOf(path: string): ReturnType<NonNullable<Source["sequels"]>> {
  const stem = path.replace(/\.\d+$/, "");
  const names: string[] = [];
  while (path === partName(stem, 0) && existsSync(partName(stem, names.length + 1))) {
    names.push(partName(stem, names.length + 1));
  }
  return names.map((name) => ({ name, open: () => fileSource(name) }));
}

/** The file is open only while it is being read. A pipe can be read just once, so its bytes are kept. */
export async function fileSource(path: string, report?: ReadProgress): Promise<Source> {
  if (isStandardInput(path)) {
    standardInput ??= collect(readStandardInput());
    return bytesSource(await standardInput, report);
  }
  const size = sizeOfRegularFile(path);
  if (size === 0) return bytesSource(await collect(readChunks(path, CHUNK_BYTES)), report);
  const chunks = () => reporting(readChunks(path, Math.min(size, CHUNK_BYTES)), size, report);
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
    const part = () => reporting(readChunks(path, CHUNK_BYTES, start, end), end - start, report);
    return { storedBytes: end - start, chunks: part, whole: () => collect(part()) };
  }
  return { storedBytes: size, chunks, whole, slice, sequels: () => sequelsOf(path) };
}

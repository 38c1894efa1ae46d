import { formatBytes } from "@spal/kernels";
import { refuse } from "../errors";
import { LIMITS } from "../limits";

export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** Bytes that can be read from the start, any number of times. */
export interface Source {
  /** The bytes that it takes where it is stored, so before any decompression. */
  readonly storedBytes: number;
  /** A chunk is valid until the next one is asked for. */
  chunks(): Chunks;
  whole(): Promise<Uint8Array>;
  /** Present if the bytes from `start` to before `end` can be read without the others. */
  slice?(start: number, end: number): Source;
  /** The files whose names continue this one's, as NAME.00001 does NAME.00000. */
  sequels?(): readonly { name: string; open(): Promise<Source> }[];
}

/** Is told how far a pass through a file has come, from 0 to 1. */
export type ReadProgress = (fraction: number) => void;

/** So many bytes tell the format. */
export const HEAD_BYTES = 2 ** 14;

export const CHUNK_BYTES = 2 ** 18;

export function* split(bytes: Uint8Array, size = CHUNK_BYTES): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

/** The chunks of `size` bytes in all, with a report after each. */
export function* reporting(chunks: Iterable<Uint8Array>, size: number, report?: ReadProgress): Generator<Uint8Array> {
  let done = 0;
  for (const chunk of chunks) {
    yield chunk;
    done += chunk.length;
    report?.(Math.min(done / size, 1));
  }
}

export function bytesSource(bytes: Uint8Array, report?: ReadProgress): Source {
  const { length } = bytes;
  return { storedBytes: length, chunks: () => reporting(split(bytes), length, report), whole: async () => bytes };
}

export function concatenate(parts: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(parts.reduce((total, part) => total + part.length, 0));
  let at = 0;
  for (const part of parts) {
    joined.set(part, at);
    at += part.length;
  }
  return joined;
}

export function checkFitsInOneArray(bytes: number): void {
  if (bytes <= LIMITS.binaryBytes) return;
  refuse(`It holds more than ${formatBytes(LIMITS.binaryBytes)} of binary data, which is the limit.`);
}

/** The first `most` bytes, or all if there are fewer. Memory grows only as bytes arrive. */
export async function collect(chunks: Chunks, most = Infinity): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  let total = 0;
  for await (const chunk of chunks) {
    const part = new Uint8Array(chunk.subarray(0, most - total));
    parts.push(part);
    total += part.length;
    checkFitsInOneArray(total);
    if (total === most) break;
  }
  return parts.length === 1 ? parts[0] : concatenate(parts);
}

/** One character per byte. */
export function latin1(bytes: Uint8Array): string {
  let text = "";
  for (const part of split(bytes, 4096)) text += String.fromCharCode.apply(null, part as unknown as number[]);
  return text;
}

export const utf8 = (text: string): Uint8Array => new TextEncoder().encode(text);

import { formatBytes } from "@spal/kernels";
import { isRefusal, refuse } from "../errors";
import { LIMITS } from "../limits";
import { type Chunks, collect, type Source, split } from "./source";

/** Decompresses a gzip or zlib ("deflate") stream, and verifies its checksum at the end. */
export type Inflate = (chunks: Chunks, wrapper: "gzip" | "deflate") => AsyncIterable<Uint8Array>;

/** Deflate expands a thousandfold at most, so small pieces of input bound the output that is held at once. */
const PIECE_BYTES = 2 ** 14;

/** With the DecompressionStream that browsers and Node share. */
export const portableInflate: Inflate = async function* (chunks, wrapper) {
  const { readable, writable } = new DecompressionStream(wrapper);
  const writer = writable.getWriter();
  const feed = async () => {
    for await (const chunk of chunks) {
      for (const piece of split(chunk, PIECE_BYTES)) await writer.write(new Uint8Array(piece));
    }
    await writer.close();
  };
  // A failure on the writing side reaches the reader through the stream.
  feed().catch((error) => writer.abort(error).catch(() => {}));
  const reader = readable.getReader();
  try {
    for (let step = await reader.read(); !step.done; step = await reader.read()) yield step.value;
  } catch (error) {
    refuseDamaged(error);
  } finally {
    reader.cancel().catch(() => {});
  }
};

export function refuseDamaged(cause: unknown): never {
  if (isRefusal(cause)) throw cause;
  return refuse("The compressed data is damaged or truncated.", { cause });
}

/** Matrices seldom expand to more than this many bytes, plus so many times their size. */
const USUAL = { bytes: 2 ** 22, ratio: 20 };

/**
 * Inflating is far quicker than parsing, and holds nothing. So once a file has expanded more than is usual, its whole
 * size is measured before any more of it is handed on.
 */
export function gunzipped(source: Source, inflate: Inflate): Source {
  const most = LIMITS.gzipBytes + LIMITS.gzipRatio * source.storedBytes;
  let unmeasured = USUAL.bytes + USUAL.ratio * source.storedBytes;
  async function measure(): Promise<void> {
    let total = 0;
    for await (const chunk of inflate(source.chunks(), "gzip")) {
      total += chunk.length;
      if (total > most) refuse(`It expands to more than ${formatBytes(most)}, the limit for its size. Unzip it first.`);
    }
    unmeasured = Infinity;
  }
  async function* chunks() {
    let total = 0;
    for await (const chunk of inflate(source.chunks(), "gzip")) {
      total += chunk.length;
      if (total > unmeasured) await measure();
      yield chunk;
    }
  }
  return { storedBytes: source.storedBytes, chunks, whole: () => collect(chunks()) };
}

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

/** Matrices seldom expand to more than this many bytes, plus so many times what has been read of them. */
const USUAL = { bytes: 2 ** 20, ratio: 16 };

/**
 * Inflating is far quicker than parsing, and holds nothing. So once a file has expanded more than is usual, its whole
 * size is measured before any more of it is handed on.
 */
export function gunzipped(source: Source, inflate: Inflate): Source {
  const most = LIMITS.gzipBytes + LIMITS.gzipRatio * source.storedBytes;
  let isMeasured = false;
  async function measure(): Promise<void> {
    let total = 0;
    for await (const chunk of inflate(source.chunks(), "gzip")) {
      total += chunk.length;
      if (total > most) refuse(`It expands to more than ${formatBytes(most)}, the limit for its size. Unzip it first.`);
    }
    isMeasured = true;
  }
  async function* chunks() {
    let [read, total] = [0, 0];
    async function* counted() {
      for await (const chunk of source.chunks()) {
        read += chunk.length;
        yield chunk;
      }
    }
    for await (const chunk of inflate(counted(), "gzip")) {
      total += chunk.length;
      // What a second layer of gzip has read is itself expanded.
      if (!isMeasured && total > USUAL.bytes + USUAL.ratio * Math.min(read, source.storedBytes)) await measure();
      yield chunk;
    }
  }
  return { storedBytes: source.storedBytes, chunks, whole: () => collect(chunks()) };
}

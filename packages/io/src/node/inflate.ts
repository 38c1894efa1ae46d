import { type Inflate, refuseDamaged } from "../bytes/inflate";
import { CHUNK_BYTES, type Chunks } from "../bytes/source";

/** The stream holds on to its input, whereas a source may reuse its buffer. */
async function* copies(chunks: Chunks): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) yield new Uint8Array(chunk);
}

/** Node's zlib works on another thread, so the next chunk is inflated while this one is parsed. */
export const nodeInflate: Inflate = async function* (chunks, wrapper) {
  const [zlib, { pipeline }] = await Promise.all([import("node:zlib"), import("node:stream")]);
  const stream = (wrapper === "gzip" ? zlib.createGunzip : zlib.createInflate)({ chunkSize: CHUNK_BYTES });
  try {
    // Errors surface in the iteration, so the callback has nothing to do.
    yield* pipeline(copies(chunks), stream, () => {});
  } catch (error) {
    refuseDamaged(error);
  }
};

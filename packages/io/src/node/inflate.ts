import { type Inflate, refuseDamaged } from "../bytes/inflate";
import { CHUNK_BYTES, concatenate, split } from "../bytes/source";

/** Up to this much input is inflated in one call: setting up a stream would take longer. */
const SMALL_BYTES = 2 ** 14;

/** Node's zlib streams work on another thread, so the next chunk is inflated while this one is parsed. */
export const nodeInflate: Inflate = async function* (chunks, wrapper) {
  const zlib = await import("node:zlib");
  // The stream holds on to its input, whereas a source may reuse its buffer.
  const input = (async function* () {
    for await (const chunk of chunks) yield new Uint8Array(chunk);
  })();
  try {
    const start: Uint8Array[] = [];
    for (let length = 0; length <= SMALL_BYTES; ) {
      const { done, value } = await input.next();
      if (done) {
        yield* split((wrapper === "gzip" ? zlib.gunzipSync : zlib.inflateSync)(concatenate(start)));
        return;
      }
      start.push(value);
      length += value.length;
    }
    const { pipeline } = await import("node:stream");
    const stream = (wrapper === "gzip" ? zlib.createGunzip : zlib.createInflate)({ chunkSize: CHUNK_BYTES });
    for (const chunk of start) stream.write(chunk);
    // Errors surface in the iteration, so the callback has nothing to do.
    yield* pipeline(input, stream, () => {});
  } catch (error) {
    refuseDamaged(error);
  } finally {
    await input.return();
  }
};

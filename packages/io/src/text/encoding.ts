import { type Chunks, utf8 } from "../bytes/source";

/** UTF-16 shows in a byte-order mark, or else in the zero halves of the first characters. */
export function detectEncoding(head: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  if (head[0] === 0xff && head[1] === 0xfe) return "utf-16le";
  if (head[0] === 0xfe && head[1] === 0xff) return "utf-16be";
  const start = head.subarray(0, 16);
  const zeroAt = (half: number) => start.length >= 2 && start.every((byte, k) => (byte === 0) === (k % 2 === half));
  return zeroAt(1) ? "utf-16le" : zeroAt(0) ? "utf-16be" : "utf-8";
}

/** The text in UTF-8, without a byte-order mark. Legacy code pages pass as they are: their digits are ASCII. */
export async function* toUtf8(chunks: Chunks, head: Uint8Array): AsyncGenerator<Uint8Array> {
  const encoding = detectEncoding(head);
  if (encoding === "utf-8") {
    let skip = head[0] === 0xef && head[1] === 0xbb && head[2] === 0xbf ? 3 : 0;
    for await (const chunk of chunks) {
      yield chunk.subarray(skip);
      skip = Math.max(skip - chunk.length, 0);
    }
    return;
  }
  const decoder = new TextDecoder(encoding);
  for await (const chunk of chunks) yield utf8(decoder.decode(chunk, { stream: true }));
  yield utf8(decoder.decode());
}

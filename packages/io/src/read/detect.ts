import { gunzipped, type Inflate } from "../bytes/inflate";
import { collect, latin1, type Source } from "../bytes/source";
import { refuse } from "../errors";
import { LIMITS } from "../limits";
import { detectEncoding } from "../text/encoding";
import type { Contents, TextOptions } from "../variable";
import { BANNER, openMatrixMarket } from "./matrix-market";

const HEAD_BYTES = 2 ** 14;

/** Recognises the format from the first bytes, and lists the variables. */
export async function openContents(
  source: Source,
  inflate: Inflate,
  options: TextOptions,
  layers = 0,
): Promise<Contents> {
  const head = await collect(source.chunks(), HEAD_BYTES);
  if (head.length === 0) refuse("The file is empty.");
  if (latin1(head.subarray(0, 2)) === "\x1f\x8b") {
    if (layers === LIMITS.gzipLayers) refuse(`It is gzipped more than ${LIMITS.gzipLayers} times over.`);
    return openContents(gunzipped(source, inflate), inflate, options, layers + 1);
  }
  const text = new TextDecoder(detectEncoding(head)).decode(head);
  if (BANNER.test(text)) return openMatrixMarket({ ...source, head }, options);
  return refuse("The format is not recognised.");
}

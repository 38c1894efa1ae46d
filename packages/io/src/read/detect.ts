import { gunzipped, type Inflate } from "../bytes/inflate";
import { latin1, type Source } from "../bytes/source";
import { refuse } from "../errors";
import { LIMITS } from "../limits";
import { detectEncoding } from "../text/encoding";
import { visible } from "../text/fields";
import { type TextSource, withHead } from "../text/lines";
import type { Contents, TextOptions } from "../variable";
import { openMatrixMarket } from "./matrix-market";
import {
  DAMAGED_BANNER,
  FOREIGN_FORMATS,
  FREEFEM_BANNER,
  HARWELL_BOEING_TYPE,
  HYPRE_MATRIX,
  HYPRE_VECTOR,
  isPetsc,
  MATRIX_MARKET_BANNER,
  NPY_MAGIC,
  OCTAVE_VARIABLE,
  PETSC_OBJECT,
  readMat4Header,
  SUPPLEMENT_TYPE,
} from "./signatures";

/** Recognises the format from the first bytes, and lists the variables. A reader is loaded when it is first needed. */
export async function openContents(
  source: Source,
  inflate: Inflate,
  options: TextOptions,
  layers = 0,
): Promise<Contents> {
  const text = await withHead(source);
  const { head } = text;
  const has = (at: number, signature: string) => latin1(head.subarray(at, at + signature.length)) === signature;
  if (head.length === 0) refuse("The file is empty.");
  if (has(0, "\x1f\x8b")) {
    if (layers === LIMITS.gzipLayers) refuse(`It is gzipped more than ${LIMITS.gzipLayers} times over.`);
    return openContents(gunzipped(source, inflate), inflate, options, layers + 1);
  }
  if (has(257, "ustar"))
    return (await import("./tar")).openTar(source, async (member) => openText(await withHead(member), options));
  if (has(0, NPY_MAGIC)) return (await import("./numpy/npy")).openNpy(source, head);
  if (has(0, "PK\x03\x04") || has(0, "PK\x05\x06")) {
    return (await import("./numpy/npz")).openNpz(await source.whole(), inflate);
  }
  if (isPetsc(head)) return (await import("./petsc/open")).openPetsc(await source.whole());
  if (readMat4Header(head)) return (await import("./mat/level4")).openMat4(await source.whole());
  if (has(124, "\0\x01IM") || has(124, "\x01\0MI")) {
    return (await import("./mat/level5")).openMat5(await source.whole(), inflate);
  }
  if (has(124, "\0\x02IM") || has(124, "\x02\0MI")) return (await import("./mat/hdf5")).openMat73(await source.whole());
  if (/^MATLAB \d\.\d MAT-file/.test(latin1(head.subarray(0, 20)))) {
    refuse("The MAT-file's header is truncated or damaged.");
  }
  for (const [at, signature, reason] of FOREIGN_FORMATS) if (has(at, signature)) refuse(reason);
  return openText(text, options);
}

async function openText(source: TextSource, options: TextOptions): Promise<Contents> {
  const text = visible(new TextDecoder(detectEncoding(source.head)).decode(source.head));
  if (OCTAVE_VARIABLE.test(text) && !MATRIX_MARKET_BANNER.test(text.slice(0, 80))) {
    return (await import("./octave/open")).openOctaveText(source);
  }
  if (MATRIX_MARKET_BANNER.test(text)) return openMatrixMarket(source, options);
  if (text.includes("\0")) refuse("The format is not recognised: it is binary, but not a MAT, NumPy or PETSc file.");
  if (/^\s*<(!doctype|html|\?xml)/i.test(text)) refuse("It is a web page or other markup, not a matrix file.");
  const damage = text.search(DAMAGED_BANNER);
  if (damage >= 0) {
    const line = text.slice(0, damage).split(/\r\n?|\n/).length;
    refuse('The banner must start with "%%MatrixMarket matrix".', { line });
  }
  if (PETSC_OBJECT.test(text)) return (await import("./petsc/ascii")).openPetscAscii(source);
  if (FREEFEM_BANNER.test(text)) return (await import("./printed/freefem")).openFreeFem(source, options);
  const [first, last, row] = HYPRE_MATRIX.exec(text)?.slice(1, 4).map(Number) ?? [];
  const isHypreMatrix = first <= row && row <= last;
  if (isHypreMatrix || HYPRE_VECTOR.test(text)) {
    return (await import("./printed/hypre")).openHypre(source, isHypreMatrix, options);
  }
  const lines = text
    .split(/[\r\n]/)
    .filter((line) => line.trim() !== "")
    .slice(0, 8);
  const precedesFormats = (type: RegExp) =>
    lines.some((line, k) => type.test(line) && (lines[k + 1] ?? "(").includes("("));
  if (precedesFormats(HARWELL_BOEING_TYPE)) return (await import("./harwell-boeing/matrix")).openHarwellBoeing(source);
  if (precedesFormats(SUPPLEMENT_TYPE)) return (await import("./harwell-boeing/supplement")).openSupplement(source);
  return (await import("./bare/open")).openBareText(source, text, options);
}

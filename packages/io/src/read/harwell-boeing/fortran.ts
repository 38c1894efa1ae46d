import { plural, quote, refuse } from "../../errors";
import { parsePlain, refuseField } from "../../text/fields";
import type { Lines } from "../../text/lines";
import { refuseTruncated } from "../counted-text";
import { enlarged } from "../triplets";

/** A Fortran format such as (16I5) or (1P,5D16.9). */
export interface FortranFormat {
  perLine: number;
  width: number;
  /** With kP, a number that has no exponent was written times 10ᵏ. */
  scale: number;
}

/** The formats on a line, in order. */
export function parseFormats(text: string, line: number): FortranFormat[] {
  const groups =
    text
      .slice(0, 256)
      .replace(/\s/g, "")
      .match(/\((?:[^()]|\([^()]*\))*\)/g) ?? [];
  return groups.map((group) => {
    const scale = /([+-]?\d{1,2})P,?/i.exec(group);
    const plain = group.replace(scale?.[0] ?? "", "");
    const match = /^\((\d*)\(?(?:(\d*)X,)?(?:E[SN]?|[IDFG])(\d+)(?:\.\d+(?:E\d)?)?\){1,2}$/i.exec(plain);
    const perLine = Number(match?.[1] || 1);
    if (match === null || perLine === 0) refuse(`The Fortran format ${quote(group)} is not understood.`, { line });
    const gap = match[2] === undefined ? 0 : Number(match[2] || 1);
    return { perLine, width: gap + Number(match[3]), scale: Number(scale?.[1] ?? 0) };
  });
}

function parseNumber(field: string, scale: number): number {
  return parsePlain(scale !== 0 && /^[+-]?\d*\.\d*$/.test(field) ? `${field}e${-scale}` : field);
}

/**
 * Fields may touch, so that only their widths part them. But many programs miss the widths that they declare,
 * so blanks take precedence wherever they give the right number of numbers.
 */
function parseLine(text: string, { width, scale }: FortranFormat, count: number, line: number): number[] {
  const spaced = text
    .trim()
    .split(/\s+/)
    .map((field) => parseNumber(field, scale));
  if (spaced.length === count && spaced.every(Number.isFinite)) return spaced;
  if (text.trimEnd().length <= (count - 1) * width) {
    refuse(`The line should hold ${plural(count, "number")} of width ${width}, but is too short.`, { line });
  }
  return Array.from({ length: count }, (_, k) => {
    const field = text.slice(k * width, (k + 1) * width).trim();
    // Old compilers print a blank for the plus sign of an exponent.
    const value = parseNumber(field.replace(/([ed]) /i, "$1+"), scale);
    return Number.isFinite(value) ? value : refuseField(field, line);
  });
}

/** Reads `count` numbers that start on a new line. `what` names them in messages. */
export async function readNumbers(
  lines: Lines,
  format: FortranFormat | undefined,
  count: number,
  what: string,
): Promise<Float64Array> {
  let values = new Float64Array(Math.min(count, lines.source.storedBytes));
  for (let filled = 0; filled < count; ) {
    if (format === undefined) refuse(`The header gives no Fortran format for the ${what}.`);
    if (lines.position === lines.end && !(await lines.fill())) refuseTruncated(`${count} ${what}`, filled, lines.line);
    const text = lines.take();
    if (text.trim() === "") continue;
    const numbers = parseLine(text, format, Math.min(format.perLine, count - filled), lines.line);
    if (filled + numbers.length > values.length) {
      values = enlarged(values, Math.min(2 * (filled + numbers.length), count));
    }
    values.set(numbers, filled);
    filled += numbers.length;
  }
  return values;
}

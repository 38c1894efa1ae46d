import { plural, quote, refuse } from "../../errors";
import { parsePlain, refuseField } from "../../text/fields";
import type { Lines } from "../../text/lines";
import { refuseTruncated } from "../counted-text";
import { enlarged } from "../triplets";

/** The columns of a line from `start` to before `end`. */
interface Field {
  start: number;
  end: number;
}

/** A Fortran format such as (16I5), (1P,5D16.9) or (3(E24.16,1X)). */
export interface FortranFormat {
  first: readonly Field[];
  /** Each further line starts the format again at its last inner group, if it has one. */
  later: readonly Field[];
  /** With kP, a number that has no exponent was written times 10ᵏ. */
  scale: number;
}

const MOST_DESCRIPTORS = 2 ** 16;

/** Undefined unless the descriptors are all for numbers or for blanks. */
function layOut(descriptors: string): Field[] | undefined {
  const fields: Field[] = [];
  let at = 0;
  let budget = MOST_DESCRIPTORS;
  function place(list: string): boolean {
    return (list.match(/\d*\([^()]*\)|[^,]+/g) ?? []).every((item) => {
      const [, count, body] = /^(\d*)(.*)$/.exec(item) as RegExpExecArray;
      const width = Number(/^(?:E[SN]?|[IDFG])(\d+)(?:\.\d+(?:E\d)?)?$/.exec(body)?.[1]);
      for (let k = 0; k < Number(count || 1); k++) {
        if (budget-- === 0) return false;
        if (body === "X") at++;
        else if (width > 0) {
          fields.push({ start: at, end: at + width });
          at += width;
        } else if (!(/^\(.*\)$/.test(body) && place(body.slice(1, -1)))) return false;
      }
      return true;
    });
  }
  return place(descriptors) && fields.length > 0 ? fields : undefined;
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
    const descriptors = group
      .slice(1, -1)
      .replace(scale?.[0] ?? "", "")
      .toUpperCase();
    const [first, later] = [descriptors, /\d*\([^(]*$/.exec(descriptors)?.[0] ?? descriptors].map(layOut);
    if (!first || !later) refuse(`The Fortran format ${quote(group)} is not understood.`, { line });
    return { first, later, scale: Number(scale?.[1] ?? 0) };
  });
}

function parseScaled(field: string, scale: number): number {
  return parsePlain(scale !== 0 && /^[+-]?\d*\.\d*$/.test(field) ? `${field}e${-scale}` : field);
}

/**
 * Fields may touch, so that only their widths part them. But many programs miss the widths that they declare,
 * so blanks take precedence wherever they give the right number of numbers.
 */
function parseLine(text: string, fields: readonly Field[], scale: number, line: number): number[] {
  const count = fields.length;
  const spaced = text
    .trim()
    .split(/\s+/)
    .map((field) => parseScaled(field, scale));
  if (spaced.length === count && spaced.every(Number.isFinite)) return spaced;
  const last = fields[count - 1];
  if (text.trimEnd().length <= last.start) {
    refuse(`The line should hold ${plural(count, "number")} of width ${last.end - last.start}, but is too short.`, {
      line,
    });
  }
  return fields.map(({ end }, k) => {
    // The blanks before a field count as part of it, so that nothing which stands there is lost.
    const field = text.slice(k === 0 ? 0 : fields[k - 1].end, end).trim();
    // Old compilers print a blank for the plus sign of an exponent.
    const value = parseScaled(field.replace(/([ed]) /i, "$1+"), scale);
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
    const fields = filled === 0 ? format.first : format.later;
    const numbers = parseLine(text, fields.slice(0, count - filled), format.scale, lines.line);
    if (filled + numbers.length > values.length) {
      values = enlarged(values, Math.min(2 * (filled + numbers.length), count));
    }
    values.set(numbers, filled);
    filled += numbers.length;
  }
  return values;
}

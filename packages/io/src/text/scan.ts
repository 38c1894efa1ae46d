import { latin1 } from "../bytes/source";
import { nearestDouble } from "./decimal";
import { CARRIAGE_RETURN, LINE_FEED, type Lines } from "./lines";

const TAB = 9;
const SPACE = 32;
const PLUS = 43;
const MINUS = 45;
const ZERO = 48;
/** D and E in either case differ only in the bits of this mask. */
const EXPONENT_MASK = 0x21;
const LOWER_E = 0x65;

/** Rows of equal width from consecutive lines, row after row. */
export interface Batch {
  values: Float64Array;
  count: number;
  width: number;
}

/**
 * The fast path of every text format: reads lines of plain numbers straight from the bytes. It stops before a line that
 * has another width, does not fit into the batch, or holds anything else. `separator` and `mark` are character
 * codes, and a separator of −1 stands for blanks.
 */
export function scanRows(lines: Lines, batch: Batch, separator: number, mark: number): void {
  const { bytes, end } = lines;
  const { values } = batch;
  let at = lines.position;
  let lineStart = at;
  let count = 0;
  let width = 0;
  let filled = 0;

  // Each line of the window has a line end, which stops every inner loop.
  scan: while (at < end) {
    let code = bytes[at];
    while (code === SPACE || code === TAB) code = bytes[++at];
    for (;;) {
      const negative = code === MINUS;
      if (negative || code === PLUS) code = bytes[++at];
      const start = at;
      let high = 0;
      let low = 0;
      let lowDigits = 0;
      let exponent = 0;
      for (; code >= ZERO && code <= ZERO + 9; code = bytes[++at]) {
        if (high < 1e14) high = 10 * high + (code - ZERO);
        else if (lowDigits < 15) {
          low = 10 * low + (code - ZERO);
          lowDigits++;
        } else exponent++;
      }
      if (code === mark) {
        for (code = bytes[++at]; code >= ZERO && code <= ZERO + 9; code = bytes[++at]) {
          if (high < 1e14) high = 10 * high + (code - ZERO);
          else if (lowDigits < 15) {
            low = 10 * low + (code - ZERO);
            lowDigits++;
          } else continue;
          exponent--;
        }
        if (at === start + 1) break scan;
      } else if (at === start) break scan;
      if ((code | EXPONENT_MASK) === LOWER_E) {
        code = bytes[++at];
        const downwards = code === MINUS;
        if (downwards || code === PLUS) code = bytes[++at];
        const powerStart = at;
        let power = 0;
        for (; code >= ZERO && code <= ZERO + 9; code = bytes[++at]) power = (10 * power + (code - ZERO)) | 0;
        if (at === powerStart || at > powerStart + 8) break scan;
        exponent += downwards ? 0 - power : power;
      }
      let value = high;
      if (exponent !== 0 || lowDigits !== 0) {
        value = nearestDouble(high, low, lowDigits, exponent);
        if (Number.isNaN(value)) value = parseSlowly(bytes.subarray(start, at));
      }
      if (value === Infinity || filled === values.length) break scan;
      values[filled++] = negative ? -value : value;

      const stop = at;
      while (code === SPACE || code === TAB) code = bytes[++at];
      if (code === separator) {
        do code = bytes[++at];
        while (code === SPACE || code === TAB);
      } else if (code !== LINE_FEED && code !== CARRIAGE_RETURN && (separator >= 0 || at === stop)) break scan;
      if (code === LINE_FEED || code === CARRIAGE_RETURN) break;
    }
    if (count === 0) width = filled;
    else if (filled !== (count + 1) * width) break;
    count++;
    at++;
    if (code === CARRIAGE_RETURN && at < end && bytes[at] === LINE_FEED) at++;
    lineStart = at;
  }
  lines.position = lineStart;
  lines.line += count;
  batch.count = count;
  batch.width = width;
}

const parseSlowly = (digits: Uint8Array): number => Number(latin1(digits).replace(/d/i, "e").replace(",", "."));

import { refuse } from "../errors";
import { LIMITS } from "../limits";
import { findMark, findSeparator, type Survey } from "./dialect";
import { content, type Dialect, parseField, refuseField, splitFields } from "./fields";
import type { Lines } from "./lines";
import type { Batch } from "./scanner";

const BATCH_VALUES = 3072;

/** A longer line shows its separator in so many bytes, and then has another chance with the scanner. */
const SAMPLE_BYTES = 2 ** 14;

/** Refuses a next line with too many fields, before any memory is spent on them. Each takes two bytes at least. */
function checkFieldCount({ bytes, position, end, line }: Lines): void {
  if (end - position <= 2 * LIMITS.valuesPerLine) return;
  const isGap = new Uint8Array(256).map((_, code) => Number(" \t,;|".includes(String.fromCharCode(code))));
  for (let at = position, fields = 0, gap = 1; bytes[at] !== 10 && bytes[at] !== 13; gap = isGap[bytes[at++]]) {
    if (gap > isGap[bytes[at]] && ++fields > LIMITS.valuesPerLine) {
      refuse(`The line has more than ${LIMITS.valuesPerLine} numbers, which is the limit.`, { line: line + 1 });
    }
  }
}

/** The numbers on the remaining lines of a text, a batch at a time. Blank lines and comments are passed over. */
export class Rows implements Batch {
  values = new Float64Array(BATCH_VALUES);
  count = 0;
  width = 0;
  /** Row k of the batch comes from line firstLine + k. */
  firstLine = 0;
  private readonly lines: Lines;
  private readonly survey: Survey;
  // Until a line shows otherwise, blanks separate and the mark is a point.
  private separator: Dialect["separator"];
  private separatorKnown = false;
  private mark: Dialect["mark"] | undefined;
  private countedLine = 0;
  private isPlainColumn = false;

  constructor(lines: Lines, known: Partial<Pick<Survey, "lastLine" | "mark" | "commasSeparate">>) {
    const { lastLine = Infinity, mark, commasSeparate } = known;
    this.lines = lines;
    this.survey = { source: lines.source, firstLine: lines.line + 1, lastLine, mark, commasSeparate };
    this.mark = mark;
  }

  /** A header's count of numbers is trusted with memory only as far as the size of the file bears it out. */
  capacityFor(count: number): number {
    return Math.min(count, this.survey.source.storedBytes);
  }

  /** The number of the last line that was read. */
  get line(): number {
    return Math.min(this.lines.line, this.survey.lastLine);
  }

  /** Reads the next batch. False if there is none. */
  async next(): Promise<boolean> {
    const { lines } = this;
    while (await lines.fill()) {
      lines.skipEmpty();
      if (lines.line >= this.survey.lastLine) break;
      if (lines.position === lines.end) continue;
      this.firstLine = lines.line + 1;
      if (this.firstLine !== this.countedLine) checkFieldCount(lines);
      this.countedLine = this.firstLine;
      // Where commas do both jobs, a number that has one stands in quotes, which the scanner leaves alone.
      lines.scanRows(this, this.separator, this.mark === undefined || this.mark === this.separator ? "." : this.mark);
      if (this.count > 0) this.isPlainColumn = this.width === 1;
      if (this.count === 0 && this.width === this.values.length) this.values = new Float64Array(4 * this.width);
      else if (this.count > 0 || (await this.readUnusualLine())) return true;
    }
    return false;
  }

  private async readUnusualLine(): Promise<boolean> {
    const start = this.separatorKnown ? "" : this.lines.peek(SAMPLE_BYTES);
    if (start.length === SAMPLE_BYTES && /^[-+\d.,;|\se]*$/i.test(start)) {
      this.separator = await findSeparator(this.survey, start, this.firstLine);
      this.separatorKnown = this.separator !== undefined;
      if (this.separatorKnown) return false;
    }
    const text = content(this.lines.take());
    const { line } = this.lines;
    // pandas writes this for a missing value in a single column.
    if (text === '""' && this.isPlainColumn) refuseField("", line);
    if (/^[\s,;|"]*$/.test(text)) return false;
    if (!this.separatorKnown && /[,;|]/.test(text)) {
      this.separator = await findSeparator(this.survey, text, line);
      this.separatorKnown = this.separator !== undefined || !text.includes('"');
    }
    const fields = splitFields(text, this.separator);
    const withComma = fields.find((field) => field.includes(","));
    if (withComma !== undefined) this.mark ??= await findMark(this.survey, this.separator, withComma, line);
    if (fields.length > this.values.length) this.values = new Float64Array(2 * fields.length);
    const stated = this.survey.mark !== undefined;
    for (let k = 0; k < fields.length; k++) this.values[k] = parseField(fields[k], this.mark ?? ".", stated, line);
    this.count = 1;
    this.width = fields.length;
    return fields.length > 0;
  }
}

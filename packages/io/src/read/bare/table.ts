import { refuse } from "../../errors";
import { checkCount } from "../../limits";
import { content, NOT_FINITE } from "../../text/fields";
import type { Lines } from "../../text/lines";
import { Rows } from "../../text/rows";
import type { TextOptions } from "../../variable";
import { enlarged } from "../triplets";

/** The numbers of a text without a header that says what they are. */
export interface Table {
  /** The words on the line above the numbers, in lower case. */
  headings: string[];
  /** The first line, if it differs in width from the second: a count or a size. */
  lead: number[];
  /** All other lines, row after row. */
  values: Float64Array;
  rows: number;
  width: number;
  firstLine: number;
  /** The first line after these whose width differs. */
  ragged: { line: number; width: number } | undefined;
}

const MOST_TITLE_LINES = 32;

const words = (text: string): string[] =>
  text.split(/[,;|\t]/.test(text) ? /[,;|\t]/ : /\s+/).map((word) => word.replaceAll('"', "").trim().toLowerCase());

/** A title or a row of headings starts with a word, and is not mostly numbers. */
function isTitle(text: string): boolean {
  // pandas numbers the columns that have no names, and leaves the corner above its index empty.
  if (words(text).length > 1 && words(text).every((word, k) => word === (k === 0 ? "" : `${k - 1}`))) return true;
  // Two cells with a word and a number are a row of data with a bad value.
  if (/^[^,;|\t]+[,;|\t]\s*[+-]?[\d.]+$/.test(text)) return false;
  const filled = text.split(/[\s,;|"]+/).filter(Boolean);
  if (filled.length === 0 || /^['[(]?[-+−–.]?[\d.]|^#/.test(filled[0]) || NOT_FINITE.test(filled[0])) return false;
  return 2 * filled.filter((word) => Number.isFinite(Number(word))).length <= filled.length;
}

/** Passes all that precedes the first numbers, and returns the words of its last line. */
async function readTitles(lines: Lines): Promise<string[]> {
  let titles = 0;
  let last = "";
  while (await lines.fill()) {
    lines.skipEmpty();
    if (lines.position === lines.end) continue;
    const text = content(lines.peek().slice(0, 4096));
    if (isTitle(text)) {
      last = text;
      titles++;
    } else if (!/^[\s,;|"]*$/.test(text)) return words(last);
    if (titles > MOST_TITLE_LINES) break;
    lines.skip();
  }
  return refuse("The format is not recognised: the text has no known header and no table of numbers.");
}

export async function readTable(lines: Lines, options: TextOptions): Promise<Table> {
  const headings = await readTitles(lines);
  const batch = new Rows(lines, { mark: options.decimalMark });
  const table: Table = {
    headings,
    lead: [],
    values: new Float64Array(0),
    rows: 0,
    width: 0,
    firstLine: 0,
    ragged: undefined,
  };
  let filled = 0;
  while (await batch.next()) {
    if (table.rows === 0) {
      table.firstLine = batch.firstLine;
      table.width = batch.width;
    } else if (batch.width !== table.width && holdsOnlySize(table)) {
      table.lead = [...table.values.subarray(0, filled)];
      table.width = batch.width;
      table.rows = filled = 0;
    } else if (batch.width !== table.width) table.ragged ??= { line: batch.firstLine, width: batch.width };
    const added = batch.count * batch.width;
    const needed = checkCount("values", filled + added);
    if (needed > table.values.length) table.values = enlarged(table.values, 2 * needed);
    table.values.set(batch.values.subarray(0, added), filled);
    filled = needed;
    table.rows += batch.count;
  }
  if (filled === 0) refuse("The file holds no numbers.");
  table.values = table.values.subarray(0, filled);
  return withoutRowLabels(table);
}

/** Whether all that has been read is one line that could be a count or a size. */
function holdsOnlySize({ lead, rows, width, values }: Table): boolean {
  return lead.length === 0 && rows === 1 && width <= 3 && values.subarray(0, width).every(isIndex);
}

export const isIndex = (value: number): boolean => Number.isInteger(value) && value >= 0;

/** pandas and R put the number of each row in a first column, under an empty heading. */
function withoutRowLabels(table: Table): Table {
  const { headings, values, rows, width } = table;
  if (width < 2 || headings.length !== width || table.ragged !== undefined) return table;
  if (!["", "index", "id"].includes(headings[0])) return table;
  for (let i = 0; i < rows; i++) if (values[i * width] !== (values[0] === 0 ? i : i + 1)) return table;
  const unlabelled = new Float64Array(values.length - rows).map((_, k) => values[k + Math.floor(k / (width - 1)) + 1]);
  return { ...table, headings: headings.slice(1), values: unlabelled, width: width - 1 };
}

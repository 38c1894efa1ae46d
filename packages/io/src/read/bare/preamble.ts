// All that stands above the numbers: titles, headings and comments.
import { plural, quote, refuse } from "../../errors";
import { content, NOT_FINITE, parsePlain, visible } from "../../text/fields";
import type { Lines } from "../../text/lines";
import { type Banner, recogniseBanner } from "./banners";
import { namesEntries } from "./entries";
import type { Declaration } from "./table";

export interface Title {
  readonly line: number;
  /** With the blanks and separators at its start. */
  readonly text: string;
}

export interface Preamble {
  readonly titles: readonly Title[];
  /** The comment right above the numbers, without its sign. NumPy puts headings there. */
  readonly comment: string;
  readonly declared: Declaration;
  /** The start of the line that ends the preamble, which is left unread. */
  readonly next: string;
}

const MOST_TITLE_LINES = 32;
const MOST_TITLE_BYTES = 2 ** 14;

const tokens = (text: string): string[] => text.split(/[\s,;|"]+/).filter(Boolean);

export const startsEmpty = (line = ""): boolean => /^ *(""|[,;|\t])/.test(line);

function cellsIn(text: string): string[] {
  const cells = /[,;|\t]/.test(text) ? text.split(/[,;|\t]/) : (text.match(/"[^"]*"|\S+/g) ?? []);
  return cells.map((cell) => cell.replaceAll('"', "").trim().toLowerCase());
}

/** The headings that are not empty. */
const headingsIn = (text: string): string[] => cellsIn(content(text)).filter(Boolean);

/** The line of headings is the last title, unless one above it or a comment names a row and a column. */
export function findHeadingLine({ titles, comment }: Preamble): Title | undefined {
  const names = (text: string) =>
    namesEntries({ headings: headingsIn(text).filter((word) => !LABEL_HEADING.test(word)), width: 3 });
  if (names(comment)) return { line: 0, text: comment };
  // Excel's sep=; only names the separator.
  return titles.findLast(({ text }) => names(text)) ?? titles.findLast(({ text }) => !/^"?sep=/i.test(text));
}

/** The headings of a table whose first line is `below`. They include empty ones if there is one for each column. */
export function headingsOf({ text, line }: Title, width: number, below: string | undefined): string[] {
  const [cells, filled] = [cellsIn(text), headingsIn(text)];
  if (startsEmpty(below)) return filled;
  if (cells.length === width) return cells;
  if (!startsEmpty(text)) return filled;
  if (filled.length === width && cells[1] !== "" && line > 0) {
    refuse(
      `There are ${width + 1} headings, of which the first is empty, but the lines have ${plural(width, "number")}.`,
      { line },
    );
  }
  return filled.length === width - 1 ? ["", ...filled] : filled;
}

/** A word over the row labels, and then the numbers that pandas gives to columns without names. */
function isNumberedHeader(text: string): boolean {
  const [corner, ...numbers] = headingsIn(text);
  return numbers.length > 0 && LABEL_HEADING.test(corner) && numbers.every((word, k) => word === `${k}`);
}

export const LABEL_HEADING = /^(index|idx|id|no\.?|nr\.?|unnamed: \d+|\.\.\.1|row\.?names?|level_0)$/;

/** A title or a row of headings starts with a word, and is not mostly numbers. */
function isTitle(text: string): boolean {
  if (isNumberedHeader(text)) return true;
  // Two cells with a word and a number are a row of data with a bad value.
  if (/^[^,;|\t]+[,;|\t]\s*[+-]?[\d.]+$/.test(text)) return false;
  const words = tokens(text);
  if (words.length === 0 || /^['[(]?[-+−–]?\.|^\P{L}{0,2}\p{N}|^#/u.test(words[0]) || NOT_FINITE.test(words[0]))
    return false;
  return 2 * words.filter((word) => Number.isFinite(Number(word))).length <= words.length;
}

/** How many numbers a title has at its end. If they would make a row of the table, they may be one. */
export function trailingNumbers({ text }: Title): number {
  if (recogniseBanner(text) || isNumberedHeader(text)) return 0;
  const words = content(text)
    .split(/[\s,;|"=:[({]+/)
    .filter(Boolean);
  return words.length - 1 - words.findLastIndex((word) => Number.isNaN(parsePlain(word)));
}

async function skipBanner(lines: Lines, { until }: Banner): Promise<void> {
  lines.skip();
  if (until === undefined) return;
  while ((await lines.fill()) && !until.test(lines.peek(MOST_TITLE_BYTES))) lines.skip();
}

/** Passes lines up to the first that is no title, or of which `startsBody` holds. */
export async function readPreamble(lines: Lines, startsBody: (text: string) => boolean): Promise<Preamble> {
  const titles: Title[] = [];
  let declared: Declaration = {};
  let comment = "";
  while (titles.length <= MOST_TITLE_LINES && (await lines.fill())) {
    const commentStart = lines.skipEmpty();
    if (commentStart >= 0) comment = lines.peek(MOST_TITLE_BYTES, commentStart + 1);
    if (lines.position === lines.end) continue;
    const next = lines.peek(MOST_TITLE_BYTES);
    const text = content(next);
    const banner = recogniseBanner(visible(next));
    if (banner === undefined && (startsBody(next) || !(isTitle(text) || /^[\s,;|"]*$/.test(text)))) {
      return { titles, comment, declared, next };
    }
    if (banner !== undefined || isTitle(text)) {
      titles.push({ line: lines.line + 1, text: next });
      comment = "";
    } else comment = /^\W*?(?:[#%!]|\/\/)(.*)/.exec(next)?.[1] ?? comment;
    declared = { ...declared, ...banner?.declared };
    await skipBanner(lines, banner ?? { declared });
  }
  return refuse("The format is not recognised: the text has no known header and no table of numbers.");
}

export function describeTitles({ titles }: Preamble): string[] {
  if (titles.length === 0) return [];
  const [{ line, text }] = titles;
  const more = titles.length > 1 ? ` and ${plural(titles.length - 1, "more line")} of text` : "";
  return [`Skipped line ${line}, ${quote(text.trim().replace(/\s+/g, " "))}${more}.`];
}

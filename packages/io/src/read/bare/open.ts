import { quote, refuse } from "../../errors";
import { content } from "../../text/fields";
import { Lines, type TextSource } from "../../text/lines";
import { Rows } from "../../text/rows";
import type { Contents, StoredVariable, TextOptions } from "../../variable";
import { POSITION, readPositions } from "../printed/positions";
import { ASSIGNMENT, LITERAL } from "../signatures";
import { findMargins } from "./margins";
import { describeTitles, findHeadingLine, headingsOf, type Preamble, readPreamble, trailingNumbers } from "./preamble";
import { tableVariable, withoutMargins } from "./settle";
import { TableBuilder } from "./table";

/** How many lines show how the numbers are spelled. */
const SAMPLE_LINES = 256;
const SAMPLE_BYTES = 2 ** 16;

const BRACKETED_ROW = /^\[[^[\];]*\][,;]?\s*$/;

/**
 * Text with no header. Its shape is known only from all of its numbers, so it is parsed when it is opened.
 * `head` is its start.
 */
export function openBareText(source: TextSource, head: string, options: TextOptions): Promise<Contents> {
  const opening = head.split(/[\r\n]/).filter((line) => LITERAL.test(line));
  // A matrix that was printed row by row is an ordinary table, but for the brackets.
  const isCode = opening.length > 0 && !(opening.length > 1 && BRACKETED_ROW.test(opening[0]));
  const startsCode = (text: string) => isCode && (LITERAL.test(text) || ASSIGNMENT.test(text));
  return Lines.read(source, async (lines) => {
    const preamble = await readPreamble(lines, startsCode);
    const notes = describeTitles(preamble);
    let variables: StoredVariable[];
    if (POSITION.test(preamble.next)) {
      const table = (await readPositions(lines)).finish([], { ...preamble.declared, layout: "triplets" });
      variables = [tableVariable("A", withoutMargins(table), options, notes)];
    } else if (startsCode(preamble.next)) {
      variables = await (await import("../literal/open")).readLiterals(lines, options, notes);
    } else variables = [await readTable(lines, preamble, options)];
    return { format: "text", variables };
  });
}

async function readTable(lines: Lines, preamble: Preamble, options: TextOptions): Promise<StoredVariable> {
  const sample = lines.preview(SAMPLE_BYTES).filter((line) => !/^[\s,;|"]*$/.test(content(line)));
  const builder = await new TableBuilder(false).read(new Rows(lines, { mark: options.decimalMark }));
  if (builder.numbers.count === 0) refuse("The file holds no numbers.");
  const title = preamble.titles.at(-1);
  const heading = findHeadingLine(preamble);
  const table = builder.finish(heading && headingsOf(heading, builder.width, sample[0]), preamble.declared);
  if (title !== undefined && table.width > 1 && trailingNumbers(title) >= table.width && options.header !== true) {
    const reason = `${quote(title.text.trim())} may be a header, or hold the first row of the table. If it does, delete the words.`;
    refuse(reason, { line: title.line, option: "header" });
  }
  const spelling = { title: heading?.text, lines: sample.slice(0, SAMPLE_LINES) };
  return tableVariable("A", findMargins(table, spelling), options, describeTitles(preamble));
}

// Entries that are printed with their positions in brackets.
import { quote, refuse } from "../../errors";
import { ABBREVIATION, content, parseNumber, refuseAbbreviated } from "../../text/fields";
import type { Lines } from "../../text/lines";
import { TableBuilder } from "../bare/table";

/**
 * `(i,j) v` from deal.II, SciPy and MATLAB, `(i, j) -> v` from Octave, `[i, j] = v` from Julia, `(i, j, v)` from
 * Python, and `i,j:v` from deal.II, all on one line.
 */
const ENTRY =
  /[\s,;]*(?:[([] *(\d+) *[,;] *(\d+) *(?:[)\]]\s*(?:->|[=:,;])?\s*([^\s;]+?)[,;]*(?=\s|$)|, *([^\s,)]+) *\),?)|(\d+),(\d+):(\S+))/y;

/** The start of a line with such an entry. */
export const POSITION =
  /^\s*(?:[([] *\d+ *[,;] *\d+ *[)\]]\s*(?:->|[=:,;])?\s*[-+.\w]|\( *\d+ *, *\d+ *,[^,]+\)|\d+,\d+:)/;

export async function readPositions(lines: Lines): Promise<TableBuilder> {
  const builder = new TableBuilder(true);
  while (lines.position < lines.end || (await lines.fill())) {
    lines.skipEmpty();
    if (lines.position === lines.end) continue;
    const text = lines.take().trim();
    const { line } = lines;
    let at = 0;
    for (ENTRY.lastIndex = 0; at < text.length; at = ENTRY.lastIndex) {
      const match = ENTRY.exec(text);
      if (match === null) break;
      builder.addRows(1, 3, line);
      builder.numbers.push(Number(match[1] ?? match[5]));
      builder.numbers.push(Number(match[2] ?? match[6]));
      builder.numbers.push(parseNumber(match[3] ?? match[4] ?? match[7], line));
    }
    const rest = at < text.length ? content(text.slice(at)) : "";
    if (ABBREVIATION.test(rest)) refuseAbbreviated(line);
    if (!/^[\s,;]*$/.test(rest)) refuse(`${quote(rest)} is not an entry such as "(1, 2) 0.5".`, { line });
  }
  return builder;
}

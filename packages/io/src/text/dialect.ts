import { quote, refuse } from "../errors";
import { content, type Dialect, GROUPED, splitFields } from "./fields";
import { Lines, type TextSource } from "./lines";

/** The lines that hold a table, and what is known of it beforehand. */
export interface Survey {
  source: TextSource;
  firstLine: number;
  lastLine: number;
  mark: Dialect["mark"] | undefined;
  /** Whether commas separate fields, if the format settles it. */
  commasSeparate: boolean | undefined;
}

/** The first verdict that `judge` reaches on the content of a line. */
function firstVerdict<Verdict>(
  { source, firstLine, lastLine }: Survey,
  judge: (text: string, line: number) => Verdict | undefined,
): Promise<Verdict | undefined> {
  return Lines.read(source, async (lines) => {
    await lines.skipTo(firstLine);
    while (lines.line < lastLine && (lines.position < lines.end || (await lines.fill()))) {
      const text = content(lines.take());
      const verdict = text === "" ? undefined : judge(text, lines.line);
      if (verdict !== undefined) return verdict;
    }
    return undefined;
  });
}

const withoutQuoted = (text: string): string => text.replace(/"[^"]*"/g, "0");

/** Two whole numbers, or one with a decimal comma. */
const PAIR = /^[+-]?\d+,\d+([ed][+-]?\d+)?$/i;

/** Nobody prints whole numbers as −0, 05 or 25e-3. */
const DECIMAL_PAIR = /^-0,|,0\d|,\d{2,}[ed]/i;

async function commasSeparate(survey: Survey, sample: string, line: number): Promise<boolean> {
  if (survey.commasSeparate !== undefined) return survey.commasSeparate;
  if (survey.mark === ",") return sample.includes('"') && withoutQuoted(sample).includes(",");
  if (/[\d.]\s+[-+\d.]/.test(withoutQuoted(sample))) return false;
  if (survey.mark === "." || !PAIR.test(sample)) return true;
  const verdict = await firstVerdict(survey, (text, at) => {
    if (PAIR.test(text)) return DECIMAL_PAIR.test(text) ? false : undefined;
    // A lone number on the first line may be a count.
    return text.includes(",") || (at === survey.firstLine ? undefined : false);
  });
  const reason = `${quote(sample)} may be two numbers, or one with a decimal comma.`;
  return verdict ?? refuse(reason, { line, option: "decimalMark" });
}

function markOf(field: string): Dialect["mark"] | undefined {
  const point = field.lastIndexOf(".");
  const comma = field.lastIndexOf(",");
  if (comma < 0) return point < 0 ? undefined : field.indexOf(".") === point ? "." : ",";
  if (point >= 0) return point > comma ? "." : ",";
  if (field.indexOf(",") !== comma) return ".";
  return GROUPED["."].test(field) ? undefined : ",";
}

/** The separator of a table in which `sample` is the first line to hold a comma, a semicolon or a bar. */
export async function findSeparator(survey: Survey, sample: string, line: number): Promise<Dialect["separator"]> {
  const unquoted = withoutQuoted(sample);
  if (unquoted.includes(";")) return ";";
  if (unquoted.includes("|")) return "|";
  return unquoted.includes(",") && (await commasSeparate(survey, sample, line)) ? "," : undefined;
}

/** The decimal mark of a table in which `field` is the first to hold a comma. */
export async function findMark(survey: Survey, separator: Dialect["separator"], field: string, line: number) {
  const verdict = await firstVerdict(survey, (text) => splitFields(text, separator).map(markOf).find(Boolean));
  // Semicolons separate fields precisely where the comma is the decimal mark.
  const reason = `The comma in ${quote(field)} may be a decimal mark, or set off the thousands.`;
  return verdict ?? (separator === ";" ? "," : refuse(reason, { line, option: "decimalMark" }));
}

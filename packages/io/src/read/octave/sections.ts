import { parsePlain } from "../../text/fields";
import type { Lines } from "../../text/lines";

/** The lines from one "# name:" to the next. */
export interface Section {
  name: string;
  type: string;
  /** Its "# key: value" lines. */
  keys: Map<string, string>;
  /** The line of sizes after "# ndims:", or the base, limit and step of a range. */
  numbers: number[];
  line: number;
  dataLine: number;
  lastLine: number;
}

const KEY = /^\s*[#%]\s*(\w+)\s*:(.*)$/;

/** Whether the next line starts, after any blanks, with # or %. Lines of data are never decoded. */
function atComment({ bytes, position }: Lines): boolean {
  let at = position;
  while (bytes[at] === 32 || bytes[at] === 9) at++;
  return bytes[at] === 35 || bytes[at] === 37;
}

/** A string may hold line ends, and lines that look like keys. */
async function skipString(lines: Lines, length: number): Promise<void> {
  for (let left = length; left > 0 && (await lines.fill()); ) {
    const start = lines.position;
    lines.skip();
    left -= lines.position - start;
  }
}

export async function* readSections(lines: Lines): AsyncGenerator<Section> {
  let section: Section | undefined;
  let awaitsNumbers = false;
  while (lines.position < lines.end || (await lines.fill())) {
    if (!atComment(lines)) {
      if (section === undefined || !awaitsNumbers) lines.skip();
      else {
        section.numbers = lines.take().split(/\s+/, 64).filter(Boolean).map(parsePlain);
        section.dataLine = lines.line + 1;
        awaitsNumbers = section.numbers.length === 0;
      }
      continue;
    }
    const [, word, rest = ""] = KEY.exec(lines.take()) ?? [];
    const key = word?.toLowerCase();
    const value = rest.trim();
    const { line } = lines;
    if (key === "name") {
      if (section !== undefined) yield { ...section, lastLine: line - 1 };
      section = { name: value, type: "", keys: new Map(), numbers: [], line, dataLine: line + 1, lastLine: Infinity };
      awaitsNumbers = false;
    } else if (key !== undefined && section !== undefined) {
      if (key === "type") section.type = value.toLowerCase().replace(/^global /, "");
      else if (section.keys.size < 64) section.keys.set(key, value);
      awaitsNumbers ||= key === "ndims" || (key === "type" && section.type.endsWith("range"));
      if (key === "length" && section.type.includes("string")) await skipString(lines, Number(value));
    }
  }
  if (section !== undefined) yield section;
}

import { quote, refuse } from "../errors";

/** How a table is spelled. With no separator, blanks separate the fields. */
export interface Dialect {
  readonly separator: "," | ";" | "|" | undefined;
  readonly mark: "." | ",";
}

/** What a spreadsheet leaves in place of a number. It must not pass for a comment. */
const SPREADSHEET_ERROR = /^#(N\/A|DIV\/0!|VALUE!|REF!|NAME\?|NUM!|NULL!|#+\s*[,;\t]\s*[-\d])/;

// biome-ignore lint/suspicious/noControlCharactersInRegex: DOS ends a file with Ctrl-Z.
export const visible = (line: string): string => line.replace(/[\x1a\u200b\ufeff]/g, "").replaceAll("\u00a0", " ");

/** A line without its comment, the brackets of an array literal, and invisible characters. */
export function content(line: string): string {
  const text = visible(line).trim();
  const comment = /(^"?|[\s,;])([%#!]|\/\/|```)/.exec(text);
  const isComment = comment !== null && !SPREADSHEET_ERROR.test(text.slice(comment.index + comment[1].length));
  return (isComment ? text.slice(0, comment.index) : text).replace(/^\[{1,2}|\]{1,2}[,;]?$/g, "").trim();
}

/** The fields of a line's content, without quotes and without empty fields at either end. */
export function splitFields(text: string, separator: Dialect["separator"]): string[] {
  const fields = separator !== undefined && text.includes(separator) ? splitAt(text, separator) : text.split(/\s+/);
  const bare = fields.map((field) =>
    field
      .trim()
      .replace(/^(["'])(.*)\1$/, "$2")
      .trim(),
  );
  return bare.slice(Math.max(bare.findIndex(Boolean), 0), bare.findLastIndex(Boolean) + 1);
}

function splitAt(text: string, separator: string): string[] {
  const fields: string[] = [];
  let start = 0;
  let quoted = false;
  for (let at = 0; at < text.length; at++) {
    if (text[at] === '"') quoted = !quoted;
    if (quoted || text[at] !== separator) continue;
    fields.push(text.slice(start, at));
    start = at + 1;
  }
  fields.push(text.slice(start));
  return fields;
}

/** A number with a decimal point, as C or Fortran prints it, or else NaN. Fortran drops the E before three digits. */
export function parsePlain(field: string): number {
  const match = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[edq]([+-]?\d+)|(?<=\.\d{1,40})([+-]\d{3}))?$/i.exec(field);
  return match === null ? Number.NaN : Number(`${match[1]}e${match[2] ?? match[3] ?? 0}`);
}

export const NOT_FINITE = /^[+-]?(nan|n\/?a|null|inf|infinity|∞|1\.#\w+)(\(\w*\))?$/i;

/** What programs print in place of the part of a large array that they leave out. */
export const ABBREVIATION = /^(\.{2,3},?|[…⋮⋱⋯]|:\s*:?)$/;

export function refuseAbbreviated(line: number): never {
  return refuse("The program that printed this has left out a part of the array. Save the whole of it.", { line });
}

/** A finite number with a decimal point. */
export function parseNumber(field: string, line: number): number {
  const value = /^[-+\d.eE]+$/.test(field) ? Number(field) : Number.NaN;
  if (Number.isFinite(value)) return value;
  const unusual = parsePlain(field.replace(/[−–]/g, "-"));
  return Number.isFinite(unusual) ? unusual : refuseField(field, line);
}

export function refuseField(field: string, line: number): never {
  if (field === "") refuse("A field is empty.", { line });
  if (ABBREVIATION.test(field)) refuseAbbreviated(line);
  if (NOT_FINITE.test(field)) refuse(`A value is ${field}; only finite values can be read.`, { line });
  if (!Number.isNaN(parsePlain(field))) refuse(`${quote(field)} is too large for double precision.`, { line });
  if (/^\(?[+-]?[\d.][\d.e+-]*[ij]\)?$/i.test(field)) {
    refuse(`${quote(field)} is complex; only real values can be read.`, { line });
  }
  return refuse(`${quote(field)} is not a number.`, { line });
}

/** Thousands set off by the sign that is not the decimal mark, or by a space or an apostrophe. */
export const GROUPED = {
  ".": /^[+-]?[1-9]\d{0,2}([,\s'’]\d{3})+(\.\d*)?$/,
  ",": /^[+-]?[1-9]\d{0,2}([.\s'’]\d{3})+(,\d*)?$/,
};

/** `stated` says that the mark comes from the caller. Only then is 1.234 taken for 1234 among decimal commas. */
export function parseField(field: string, mark: Dialect["mark"], stated: boolean, line: number): number {
  const other = mark === "." ? "," : ".";
  let text = field.replace(/[−–]/g, "-");
  if (GROUPED[mark].test(text) && (stated || mark === "." || !/^[^.,]*\.\d{3}$/.test(text))) {
    text = text.replace(mark === "." ? /[,\s'’]/g : /[.\s'’]/g, "");
  } else if (text.includes(other) && !Number.isNaN(parsePlain(text.replace(",", ".")))) {
    const source = stated ? "the decimal mark was given as" : "other numbers have";
    const reason = `${quote(field)} has a ${other === "," ? "comma" : "point"}, but ${source} "${mark}".`;
    refuse(reason, { line, option: "decimalMark" });
  }
  const value = parsePlain(text.replace(mark, "."));
  return Number.isFinite(value) ? value : refuseField(field, line);
}

// A table may have the numbers of its columns for a first line, and those of its rows for a first column, as pandas
// and R write them. A margin is cut off where the text proves it. Elsewhere it is a doubt, to be settled when the
// purpose is known.
import { quote, refuse } from "../../errors";
import { namesEntries } from "./entries";
import { LABEL_HEADING, startsEmpty } from "./preamble";
import { isIndex, type Table, withoutColumn, withoutFirstRow } from "./table";

/** How the first lines of a table are written, which their values no longer show. */
export interface Spelling {
  /** The line above the numbers, if it is no comment. */
  readonly title: string | undefined;
  readonly lines: readonly string[];
}

/** One way to cut a table. */
export interface Frame {
  readonly table: Table;
  readonly notes: readonly string[];
  /** Whether this cut takes off a doubtful first line, and a doubtful first column. */
  readonly header: boolean;
  readonly rowLabels: boolean;
}

export interface Doubt {
  readonly option: "header" | "rowLabels";
  readonly line: number;
  readonly question: string;
  /** The text speaks for a margin, though not beyond doubt. */
  readonly likely: boolean;
  /** It may well be chance that the margin counts up, so its fitting the size is not enough. */
  readonly faint: boolean;
  /** The text speaks against data, even if that has the right size. */
  readonly suspect: boolean;
}

export interface Margins {
  /** The first keeps all that is in doubt. */
  readonly frames: readonly Frame[];
  readonly doubts: readonly Doubt[];
}

const ROW_LABELS = "Skipped the column that numbers the rows.";
const headerNote = (line: number): string => `Skipped line ${line}, which numbers the columns.`;

/** Headings that numbers 1, 2, 3 are likely to have as labels, though a vector might have them too. */
const COUNTER_HEADING = /^(i|k|n|row|node|dof|unknown|equation|eq)$/;

/** Fewer rows count up by chance, and fewer numbers all have fractions by chance. */
const FEWEST_COUNTED_ROWS = 3;
const FEWEST_TELLING_NUMBERS = 8;

const fieldsOf = (line: string): string[] => line.split(/[;|\t]/.test(line) ? /[;|\s]+/ : /[,\s]+/).filter(Boolean);
const isQuoted = (field: string | undefined): boolean => field?.startsWith('"') ?? false;
const isPlainWhole = (field: string): boolean => /^-?\d+$/.test(field);
const isWholeWithPoint = (field: string): boolean => /^-?\d+[.,]0+$/.test(field);

const countsFrom = (first: number, numbers: ArrayLike<number>): boolean =>
  Array.prototype.every.call(numbers, (value, k) => Object.is(value, first + k));

function columnIs({ values, rows, width }: Table, place: number, holds: (label: number, i: number) => boolean) {
  for (let i = 0; i < rows; i++) if (!holds(values[i * width + place], i)) return false;
  return true;
}

const countsRows = (table: Table, place = 0): boolean =>
  table.width > 1 && columnIs(table, place, (label, i) => label === (table.values[place] === 0 ? i : i + 1));

/** A column that is headed like labels, and either counts the rows or stands beside triplets; or −1. */
function findLabels(table: Table): number {
  const { headings, width } = table;
  if (headings.length !== width || namesEntries(table)) return -1;
  return headings.findIndex((heading, place) => {
    if (heading !== "" && !LABEL_HEADING.test(heading)) return false;
    return (
      countsRows(table, place) || namesEntries({ headings: headings.filter((_, j) => j !== place), width: width - 1 })
    );
  });
}

/** Labels that are out of order do no harm to triplets, but leave the order of any other rows open. */
function cutLabels(table: Table): Table {
  const rest = withoutColumn(table, 0);
  const { values, width } = table;
  if (namesEntries(rest) || columnIs(table, 0, (label, i) => i === 0 || label > values[(i - 1) * width])) return rest;
  return refuse("The labels in the first column are out of order. Sort the rows, or write them without labels.", {
    line: table.firstLine,
  });
}

/** Cuts off the margins that an empty corner, a heading or quotation marks prove. */
function cutProven(whole: Table, { title, lines }: Spelling): Pick<Frame, "table" | "notes"> {
  const { lead, width, rows, headings, ragged, firstLine } = whole;
  const notes: string[] = [];
  let table = whole;
  if (ragged !== undefined) return { table, notes };
  if (lead.length > 0) {
    const hasCorner = startsEmpty(lines[0]) && !startsEmpty(lines[1]);
    const isNumbered = countsFrom(0, lead) || (countsFrom(1, lead) && rows > 1);
    if (lead.length === width - 1 && (hasCorner || (isNumbered && countsRows(table)))) {
      table = cutLabels({ ...table, lead: [] });
      notes.push(headerNote(firstLine), ROW_LABELS);
    } else if (hasCorner && lead.length === 1 && width === 3) {
      // A stacked DataFrame has two columns of labels, which make triplets of it.
      table = { ...table, lead: [], headings: ["row", "column", "value"] };
      notes.push(headerNote(firstLine));
    }
    return { table, notes };
  }
  const [first, second] = lines.map(fieldsOf);
  if (title === undefined && rows > 1 && second && first.every(isQuoted) && !isQuoted(second.at(-1))) {
    table = withoutFirstRow(table);
    notes.push(headerNote(firstLine));
  }
  const last = fieldsOf(lines[lines.length - 1] ?? "");
  const hasQuotedLabels = isQuoted(last[0]) && !last.some((field, k) => k > 0 && isQuoted(field));
  const isHeadedShort = headings.length === width - 1 && namesEntries({ headings, width: width - 1 });
  if (width > 1 && (headings[0] === "" || isHeadedShort || (hasQuotedLabels && columnIs(table, 0, isIndex)))) {
    table = cutLabels(table);
  }
  // A table that was read with its labels and written again has them twice, and a spreadsheet may have moved them.
  for (let place = findLabels(table); place >= 0; place = findLabels(table)) table = withoutColumn(table, place);
  return { table, notes: table.width < width ? [...notes, ROW_LABELS] : notes };
}

/** Whether triplets follow in strict order, by rows or by columns, and the first line (0, 1) falls out of it. */
function breaksOrder({ values, rows }: Table): boolean {
  const rises = (k: number, major: number) =>
    (values[3 * k + major] - values[3 * k - 3 + major] || values[3 * k + 1 - major] - values[3 * k - 2 - major]) > 0;
  const isSortedFrom = (first: number, major: number) => {
    for (let k = first + 1; k < rows; k++) if (!rises(k, major)) return false;
    return true;
  };
  const isSorted = (first: number) => isSortedFrom(first, 0) || isSortedFrom(first, 1);
  return rows > FEWEST_TELLING_NUMBERS && isSorted(1) && !isSorted(0);
}

function doubtHeader(table: Table, { title, lines }: Spelling): Doubt | undefined {
  const { values, width, rows, lead, headings, firstLine } = table;
  if (namesEntries(table) || lead.length > 0 || rows < 2 || !countsFrom(0, values.subarray(0, width))) return undefined;
  const [first = [], ...rest] = lines.map((line) => fieldsOf(line.replaceAll('"', "")));
  // pandas writes every float with a point, and C's %g never writes a whole number with one.
  const below = rest.flatMap((fields) => (width === 3 ? fields.slice(2) : fields));
  const wholes = below.filter(isPlainWhole).length;
  // Under other headings, the line is hardly a header too. Some words without separators may be just a title.
  const isHeaded = headings.length === width && (width === 1 || /[,;|\t"]/.test(title ?? ""));
  const isPlain = !isHeaded && first.every(isPlainWhole);
  const suspect = isPlain && wholes === 0 && rest.some((fields) => fields.some(isWholeWithPoint));
  const allFractions = isPlain && wholes === 0 && below.length >= FEWEST_TELLING_NUMBERS;
  return {
    option: "header",
    line: firstLine,
    question: `${quote((lines[0] ?? "").trim().replace(/\s+/g, " "))} may be data, or a header that numbers the columns, as pandas writes it.`,
    likely: width > 1 && !isHeaded && (suspect || (width === 3 && (allFractions || breaksOrder(table)))),
    // A zero is the likeliest first value of any vector, so there the rest must look like the work of pandas.
    faint: isHeaded || (width === 1 && !(isPlain && (wholes === 0 || wholes === below.length))),
    suspect,
  };
}

function doubtLabels(table: Table, { lines }: Spelling): Doubt | undefined {
  const { values, width, rows, headings, ragged, lead, firstLine } = table;
  if (ragged !== undefined || lead.length > 0 || namesEntries(table) || !countsRows(table)) return undefined;
  const isHeaded = headings.length === width - 1 || (headings.length === width && COUNTER_HEADING.test(headings[0]));
  const repeatsLabels = width > 2 && rows > 2 && values.every((value, k) => value === values[k - (k % width)]);
  if (!isHeaded && repeatsLabels) return undefined;
  const sample = lines.slice(1).map(fieldsOf);
  const beside = sample.flatMap((fields) => fields.slice(1));
  const isSpelledApart = sample.every(([label]) => isPlainWhole(label)) && beside.some(isWholeWithPoint);
  return {
    option: "rowLabels",
    line: firstLine,
    question: `The first column, which counts from ${values[0]}, may be data or the numbers of the rows.`,
    likely: isHeaded || (isSpelledApart && headings.length !== width && rows >= FEWEST_COUNTED_ROWS),
    faint: !isHeaded && rows < FEWEST_COUNTED_ROWS,
    suspect: false,
  };
}

export function findMargins(whole: Table, spelling: Spelling): Margins {
  const proven = cutProven(whole, spelling);
  const frames: Frame[] = [{ ...proven, header: false, rowLabels: false }];
  const doubts: Doubt[] = [];
  if (proven.notes.length > 0) return { frames, doubts };
  const header = doubtHeader(whole, spelling);
  if (header !== undefined) {
    doubts.push(header);
    frames.push({ table: withoutFirstRow(whole), notes: [headerNote(header.line)], header: true, rowLabels: false });
  }
  for (const { table, notes, header } of [...frames]) {
    const labels = doubtLabels(table, spelling);
    if (labels === undefined) continue;
    if (doubts.at(-1)?.option !== "rowLabels") doubts.push(labels);
    frames.push({ table: withoutColumn(table, 0), notes: [...notes, ROW_LABELS], header, rowLabels: true });
  }
  return { frames, doubts };
}

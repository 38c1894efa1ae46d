// A table may have the numbers of its columns for a first line, and those of its rows for a first column, as pandas
// and R write them. A margin is cut off where the text proves it. Elsewhere it is a doubt, to be settled when the
// purpose is known.
import { quote, refuse } from "../../errors";
import { namesEntries } from "./entries";
import { LABEL_HEADING } from "./preamble";
import { isIndex, type Table, withoutFirstColumn, withoutFirstRow } from "./table";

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
  /** So few rows may count up by chance. */
  readonly faint: boolean;
  /** The text speaks against data, even if that has the right size. */
  readonly suspect: boolean;
}

export interface Margins {
  /** The first keeps all that is in doubt. */
  readonly frames: readonly Frame[];
  readonly doubts: readonly Doubt[];
}

const ROW_LABELS = "Skipped the first column, which numbers the rows.";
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
const startsEmpty = (line = ""): boolean => /^ *(""|[,;|\t])/.test(line);

const countsFrom = (first: number, numbers: ArrayLike<number>): boolean =>
  Array.prototype.every.call(numbers, (value, k) => Object.is(value, first + k));

function firstColumnIs({ values, rows, width }: Table, holds: (label: number, i: number) => boolean): boolean {
  for (let i = 0; i < rows; i++) if (!holds(values[i * width], i)) return false;
  return true;
}

const countsRows = (table: Table): boolean =>
  table.width > 1 && firstColumnIs(table, (label, i) => label === (table.values[0] === 0 ? i : i + 1));

/** Labels that are out of order do no harm to triplets, but leave the order of any other rows open. */
function cutLabels(table: Table): Table {
  const rest = withoutFirstColumn(table);
  const { values, width } = table;
  if (namesEntries(rest) || firstColumnIs(table, (label, i) => i === 0 || label > values[(i - 1) * width])) return rest;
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
  const hasCorner = headings.length === width - 1 && startsEmpty(title) && !startsEmpty(lines[0]);
  const hasQuotedLabels = isQuoted(last[0]) && !last.some((field, k) => k > 0 && isQuoted(field));
  const isLabelled = hasCorner || (hasQuotedLabels && firstColumnIs(table, isIndex));
  if (width > 1 && (isLabelled || (headings.length === width - 1 && namesEntries(withoutFirstColumn(table))))) {
    table = cutLabels(table);
  }
  // A table that was read with its labels and written again has them twice.
  while (table.headings.length === table.width && LABEL_HEADING.test(table.headings[0]) && countsRows(table)) {
    table = withoutFirstColumn(table);
  }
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
  const [first, ...rest] = lines.map(fieldsOf);
  const isHeaded = title !== undefined && headings.length === width;
  if (isHeaded || lead.length > 0 || rows < 2 || first?.length !== width || !first.every(isPlainWhole))
    return undefined;
  if (!countsFrom(0, values.subarray(0, width))) return undefined;
  // pandas writes every float with a point, and C's %g never writes a whole number with one.
  const below = rest.flatMap((fields) => (width === 3 ? fields.slice(2) : fields));
  const suspect = !below.some(isPlainWhole) && rest.some((fields) => fields.some(isWholeWithPoint));
  const allFractions = !below.some(isPlainWhole) && below.length >= FEWEST_TELLING_NUMBERS;
  return {
    option: "header",
    line: firstLine,
    question: `${quote(lines[0].trim().replace(/\s+/g, " "))} may be data, or a header that numbers the columns, as pandas writes it.`,
    likely: width > 1 && (suspect || (width === 3 && (allFractions || breaksOrder(table)))),
    faint: false,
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
    frames.push({ table: withoutFirstColumn(table), notes: [...notes, ROW_LABELS], header, rowLabels: true });
  }
  return { frames, doubts };
}

// The rule for text that does not say what it is. Of all the ways to read it, those that have the shape which the
// caller knows are plausible. Among several, an option decides, or else the evidence in the text. With neither, the
// file is refused, and the option is named.
import { isRefusal, refuse } from "../../errors";
import type { Purpose, StoredVariable, TextOptions } from "../../variable";
import { fits, interpret, knowsShape, type Reading } from "./layout";
import type { Doubt, Frame, Margins } from "./margins";
import type { Table } from "./table";

interface Candidate extends Frame {
  /** Undefined if the table cannot be read so, or if that needs an option. */
  readonly reading: Reading | undefined;
  readonly isPlausible: boolean;
}

function weigh(frame: Frame, purpose: Purpose, options: TextOptions): Candidate {
  try {
    const reading = interpret(frame.table, purpose, options);
    return { ...frame, reading, isPlausible: fits(reading, purpose) };
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return { ...frame, reading: undefined, isPlausible: error.details.option !== undefined };
  }
}

/** Whether a margin is one, where the table is plausible both with and without it. Undefined if nothing tells. */
function verdictOn(doubt: Doubt, { reading, table }: Candidate, purpose: Purpose): boolean | undefined {
  // The rows of triplets count up in any diagonal matrix and in any full vector.
  const isSizedMatrix = purpose.wants === "matrix" && knowsShape(purpose);
  if (doubt.option === "rowLabels" && reading?.kind !== "dense") return isSizedMatrix ? undefined : false;
  if (doubt.faint) return isSizedMatrix ? undefined : false;
  if (doubt.likely) return true;
  if (doubt.suspect || knowsShape(purpose)) return undefined;
  // With nothing to go by, a vector may well start with a zero, and a square table is likely to be whole.
  const isSquare = purpose.wants === "matrix" && reading?.kind === "dense" && reading.rows === reading.columns;
  return table.width === 1 || isSquare ? false : undefined;
}

function settle({ frames, doubts }: Margins, purpose: Purpose, options: TextOptions): Frame {
  if (doubts.length === 0) return frames[0];
  const all = frames.map((frame) => weigh(frame, purpose, options));
  let candidates = all.filter(({ isPlausible }) => isPlausible);
  // The reading that the text suggests gives the best account of why none fits.
  if (candidates.length === 0) {
    return all.find((frame) => doubts.every(({ option, likely }) => frame[option] === likely)) ?? all[0];
  }
  for (const doubt of doubts) {
    const { option, question, line } = doubt;
    const kept = candidates.find((candidate) => !candidate[option]);
    const mayCut = candidates.some((candidate) => candidate[option]);
    // That only one way fits is not enough where the text says too little for it, or speaks against it.
    if (kept === undefined ? !doubt.faint : !(mayCut || doubt.suspect)) continue;
    const verdict = options[option] ?? (kept && mayCut ? verdictOn(doubt, kept, purpose) : undefined);
    if (verdict === undefined) refuse(question, { line, option });
    candidates = (kept && mayCut ? candidates : all).filter((candidate) => candidate[option] === verdict);
  }
  return candidates[0];
}

/** The shape to list, before any purpose is known. */
function guessShape(margins: Margins, options: TextOptions): Pick<Reading, "kind" | "rows" | "columns"> {
  const purpose: Purpose = { wants: "matrix" };
  let { table } = margins.frames[0];
  for (const layout of [options.layout, "triplets"] as const) {
    try {
      table = settle(margins, purpose, options).table;
      return interpret(table, purpose, { ...options, layout });
    } catch (error) {
      if (!isRefusal(error)) throw error;
    }
  }
  const isRectangle = table.ragged === undefined;
  return {
    kind: "dense",
    rows: isRectangle ? table.rows : table.values.length,
    columns: isRectangle ? table.width : 1,
  };
}

/** `notes` tell what was skipped on the way to the table. */
export function tableVariable(
  name: string,
  margins: Margins,
  options: TextOptions,
  notes: readonly string[] = [],
): StoredVariable {
  const { kind, rows, columns } = guessShape(margins, options);
  async function decode(purpose: Purpose) {
    const frame = settle(margins, purpose, options);
    const reading = interpret(frame.table, purpose, options);
    const decoded = reading.decode();
    for (const note of [...notes, ...frame.notes, reading.describe()]) purpose.note?.(note);
    return decoded;
  }
  return { name, rows, columns, kind, decode };
}

/** For a table all of whose numbers are data. */
export const withoutMargins = (table: Table): Margins => ({
  frames: [{ table, notes: [], header: false, rowLabels: false }],
  doubts: [],
});

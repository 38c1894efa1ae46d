// Several processes read one Matrix Market file, each the lines that begin in its own range of bytes. A file that can
// only be read from its start, such as a gzipped one, is parsed by all, and each keeps its share of the entries.
import type { Source } from "../bytes/source";
import { FileError, inFile, plural, refuse } from "../errors";
import { shareOf, type Team, tally } from "../team";
import { detectEncoding } from "../text/encoding";
import { Lines, type TextSource } from "../text/lines";
import { Rows } from "../text/rows";
import type { Entries, TextOptions } from "../variable";
import { addEntries, refuseSurplus, refuseTruncated } from "./counted-text";
import type { Header } from "./matrix-market-header";
import { Triplets } from "./triplets";

const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;

/** The file, as `openMatrixMarket` has found it. */
export interface OpenedFile {
  readonly source: TextSource;
  readonly header: Header;
  readonly options: TextOptions;
  /** Reads some rows from the whole file, with all the checks that this makes. */
  checkRows(first: number, count: number): Promise<unknown>;
}

type Seekable = Source & Required<Pick<Source, "slice">>;

const isSeekable = (source: TextSource): source is TextSource & Seekable =>
  source.slice !== undefined && detectEncoding(source.head) === "utf-8";

/** The byte after the `count`th end of a line from `start` on. */
async function afterLines(source: Seekable, start: number, count: number): Promise<number> {
  let [at, left, previous] = [start, count, 0];
  for await (const chunk of source.slice(start, source.storedBytes).chunks()) {
    for (const byte of chunk) {
      const endsPair = previous === CARRIAGE_RETURN && byte === LINE_FEED;
      if (left === 0 && !endsPair) return at;
      if (byte === CARRIAGE_RETURN || (byte === LINE_FEED && !endsPair)) left--;
      previous = byte;
      at++;
    }
  }
  return at;
}

async function ownLines(source: Seekable, sizeLine: number, team: Team): Promise<TextSource> {
  const body = await afterLines(source, 0, sizeLine);
  const { first, end } = shareOf(team, source.storedBytes - body);
  const lineFrom = (offset: number) => (offset === 0 ? body : afterLines(source, body + offset - 1, 1));
  return { ...source.slice(await lineFrom(first), await lineFrom(end)), head: new Uint8Array(0) };
}

/** Keeps the entries from the `first`th to before the `end`th, and counts all. The values of an array get no position. */
async function readBatches(batch: Rows, header: Header, kept: Triplets, first: number, end: number): Promise<number> {
  const valued = header.field !== "pattern";
  const width = header.indices + Number(valued);
  let read = 0;
  while (await batch.next()) {
    const count = header.sparse ? batch.count : batch.count * batch.width;
    if (header.sparse && batch.width !== width) {
      refuse(`An entry has ${plural(width, "number")}, but this line has ${batch.width}.`, { line: batch.firstLine });
    }
    kept.reserve(count);
    if (header.sparse) {
      addEntries(kept, batch, { ...header, valued });
    } else {
      kept.value.set(batch.values.subarray(0, count), kept.count);
      kept.count += count;
    }
    let ordinal = read;
    read += count;
    if (ordinal < first || read > end) kept.filterLast(count, () => ordinal++ >= first && ordinal <= end);
  }
  return read;
}

/** This process's entries in the order of the file, and how many the file has in all. */
async function readOwn(name: string, { source, header, options }: OpenedFile, team: Team) {
  const seekable = isSeekable(source);
  const { first, end } = seekable ? { first: 0, end: Infinity } : shareOf(team, header.count);
  const kept = new Triplets(Math.ceil(Math.min(1.1 * header.count, source.storedBytes) / team.size));
  let [found, lineCount] = [0, 0];
  const failure = await inFile(name, async () =>
    Lines.read(seekable ? await ownLines(source, header.sizeLine, team) : source, async (lines) => {
      if (!seekable) await lines.skipTo(header.sizeLine + 1);
      const batch = new Rows(lines, { mark: options.decimalMark, commasSeparate: header.commasSeparate });
      found = await readBatches(batch, header, kept, first, end);
      lineCount = lines.line;
    }),
  ).catch((error: unknown) => ({ error }));

  // The first process that fails is the one that is heard, and those before it have counted all their lines.
  const lines = seekable ? tally(team, lineCount) : { before: 0, total: lineCount };
  const skipped = seekable ? header.sizeLine : 0;
  team.together(() => {
    if (!failure) return;
    const { error } = failure;
    if (!(error instanceof FileError) || error.line === undefined) throw error;
    throw new FileError(name, error.reason, { line: skipped + lines.before + error.line, option: error.option });
  });
  return { kept, found: seekable ? tally(team, found).total : found, lastLine: skipped + lines.total };
}

/** An array is stored column after column. */
function place(kept: Triplets, rows: number, before: number): void {
  for (let k = 0; k < kept.count; k++) {
    kept.row[k] = (before + k) % rows;
    kept.column[k] = Math.floor((before + k) / rows);
  }
}

/** Whether a file that is marked symmetric has entries on both sides of the diagonal, which might be given twice. */
function isTwoSided({ row, column, count }: Triplets, team: Team): boolean {
  let [below, above] = [0, 0];
  for (let k = 0; k < count; k++) {
    if (row[k] > column[k]) below++;
    else if (row[k] < column[k]) above++;
  }
  return [below, above].map((own) => tally(team, own).total).every((total) => total > 0);
}

export async function readPart(name: string, file: OpenedFile, team: Team): Promise<Entries> {
  const { sparse, rows, columns, count, symmetry } = file.header;
  const inTeam = (work: () => unknown) => team.together(() => inFile(name, async () => work()));
  const { kept, found, lastLine } = await readOwn(name, file, team);
  const announced = sparse ? plural(count, "entry", "entries") : plural(count, "value");
  await inTeam(() => {
    if (found < count) refuseTruncated(announced, found, lastLine);
    if (found > count) refuseSurplus(announced, lastLine);
  });
  if (!sparse) place(kept, rows, tally(team, kept.count).before);
  if (symmetry !== "general") {
    const { first, end } = shareOf(team, rows);
    if (isTwoSided(kept, team)) await inTeam(() => file.checkRows(first, end - first));
    await inTeam(() => kept.mirror(rows, columns, symmetry, false));
  }
  const [row, column] = [kept.row, kept.column].map((indices) => indices.subarray(0, kept.count));
  return { rows, columns, row, column, value: kept.value.subarray(0, kept.count) };
}

import { NumberList } from "../../text/number-list";
import type { Rows } from "../../text/rows";

/** What a title or the code around a table states about it. */
export interface Declaration {
  readonly size?: readonly [rows: number, columns: number];
  /** The number of entries. */
  readonly count?: number;
  readonly base?: 0 | 1;
  /** One triangle stands for both. */
  readonly symmetric?: boolean;
  readonly layout?: "triplets" | "dense";
}

/** The numbers of a text that does not say what they are. */
export interface Table {
  /** The words above the columns, in lower case. */
  readonly headings: readonly string[];
  readonly declared: Declaration;
  /** The first line, if it differs in width from the second and has only whole numbers: a size, say. */
  readonly lead: readonly number[];
  /** All other lines, row after row. */
  readonly values: Float64Array;
  readonly rows: number;
  readonly width: number;
  readonly firstLine: number;
  /** The first line after these whose width differs. */
  readonly ragged: { line: number; width: number } | undefined;
  /** The numbers stand in brackets, so that none of them is a count or a size. */
  readonly enclosed: boolean;
}

export const isIndex = (value: number): boolean => Number.isInteger(value) && value >= 0;

/** Gathers rows of any widths into a table. */
export class TableBuilder {
  readonly numbers = new NumberList();
  rows = 0;
  width = 0;
  private lead: number[] = [];
  private firstLine = 0;
  private ragged: Table["ragged"];
  private readonly enclosed: boolean;

  constructor(enclosed: boolean) {
    this.enclosed = enclosed;
  }

  /** Announces `count` rows from consecutive lines. Their numbers are added to `numbers`, before or after. */
  addRows(count: number, width: number, line: number): void {
    if (this.firstLine === 0) this.firstLine = line;
    if (this.rows === 0) this.width = width;
    else if (width !== this.width) this.ragged ??= { line, width };
    this.rows += count;
  }

  /** Takes all the remaining lines. */
  async read(batch: Rows): Promise<this> {
    while (await batch.next()) {
      const { count, width, firstLine, values } = batch;
      if (this.rows === 1 && width !== this.width) this.setLeadAside();
      this.addRows(count, width, firstLine);
      this.numbers.append(values.subarray(0, count * width));
    }
    return this;
  }

  finish(headings: readonly string[] = [], declared: Declaration = {}): Table {
    const { lead, rows, width, firstLine, ragged, enclosed } = this;
    return { headings, declared, lead, values: this.numbers.values, rows, width, firstLine, ragged, enclosed };
  }

  private setLeadAside(): void {
    if (this.enclosed || this.lead.length > 0 || !this.numbers.values.every(isIndex)) return;
    this.lead = Array.from(this.numbers.values);
    this.rows = this.numbers.count = 0;
  }
}

export const withoutFirstRow = (table: Table): Table => ({
  ...table,
  values: table.values.subarray(table.width),
  rows: table.rows - 1,
});

export function withoutColumn(table: Table, place: number): Table {
  const { headings, values, rows, width } = table;
  const rest = new Float64Array(values.length - rows);
  for (let i = 0, kept = 0; i < rows; i++) {
    for (let j = 0; j < width; j++) if (j !== place) rest[kept++] = values[i * width + j];
  }
  const others = headings.length === width ? headings.filter((_, j) => j !== place) : headings;
  return { ...table, headings: others, values: rest, width: width - 1 };
}

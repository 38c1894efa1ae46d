import { refuse } from "../../errors";
import { parseNumber, refuseAbbreviated } from "../../text/fields";
import type { Batch } from "../../text/scanner";
import { type Table, TableBuilder } from "../bare/table";
import { END, LINE_END, type Tokens } from "./tokens";

const BATCH_VALUES = 3072;

/** How NumPy 2 prints each number of a list. */
const NUMPY_SCALAR = /^np\.(float|u?int)\d+$/;

/** Julia writes single precision as 1.5f0. */
export const parseLiteral = (token: string, line: number): number =>
  parseNumber(token.replace(/(?<=\d)f(?=-?\d+$)/, "e"), line);

/**
 * The numbers between square brackets. In a flat list, semicolons and line ends part the rows, as in MATLAB and Julia.
 * In a nested one, each inner list or tuple is a row, as in JSON and Python.
 */
class Brackets {
  readonly strings: string[] = [];
  private readonly builder = new TableBuilder(true);
  private readonly tokens: Tokens;
  /** MATLAB's `...` continues a line, whereas NumPy's stands for what it leaves out. */
  private readonly continues: boolean;
  private rowStart = 0;
  private nested = false;
  private inRow = false;
  /** Every line so far has ended in a comma, as those of a list that is wrapped do. */
  private wrapped = true;
  private previous = "[";
  private batch: Batch | undefined;

  constructor(tokens: Tokens, continues: boolean) {
    this.tokens = tokens;
    this.continues = continues;
  }

  /** From the opening bracket to the closing one, which stays the current token. */
  async read(): Promise<Table> {
    const { tokens } = this;
    for (tokens.step(); this.inRow || tokens.token !== "]"; ) {
      const { token } = tokens;
      if (token === END) tokens.refuse('"]"');
      if (token === "..." && this.continues && !tokens.isAlone && tokens.peek() === LINE_END) {
        tokens.step();
        await tokens.advance();
        continue;
      }
      this.take(token);
      this.previous = token;
      if (token === LINE_END) await tokens.advance();
      else tokens.step();
    }
    this.endFlatRow();
    const table = this.builder.finish();
    const isOneList = !this.nested && this.wrapped && table.ragged !== undefined;
    return isOneList ? { ...table, rows: 1, width: table.values.length, ragged: undefined } : table;
  }

  private take(token: string): void {
    const { tokens, builder, previous } = this;
    const { line } = tokens;
    if (token === LINE_END) this.endLine();
    else if (token === ",") {
      if (previous === "," || previous === "[") refuse("A field is empty.", { line });
    } else if (token === ";") {
      if (this.inRow || (previous === ";" && tokens.peek() !== "]")) this.refuseBlocks();
      this.wrapped = false;
      this.endFlatRow();
    } else if (token === "[" || token === "(") {
      if (this.inRow)
        refuse("The array has more than two dimensions; only matrices and vectors can be read.", { line });
      if (previous === "]" || (!this.nested && builder.numbers.count > 0)) this.refuseBlocks();
      this.nested = this.inRow = true;
    } else if (this.inRow && (token === "]" || token === ")")) {
      this.inRow = false;
      this.endRow();
    } else if (token === "{") refuse("A list of objects is not a matrix. Write the rows as lists.", { line });
    else if (token === "...") refuseAbbreviated(line);
    else if (/^["'].*["']$/.test(token)) this.strings.push(token.slice(1, -1));
    else if (this.nested && !this.inRow) this.refuseBlocks();
    else builder.numbers.push(NUMPY_SCALAR.test(token) ? this.takeWrapped() : parseLiteral(token, line));
  }

  private takeWrapped(): number {
    const { tokens } = this;
    const [open, number, close] = [0, 1, 2].map(() => {
      tokens.step();
      return tokens.token;
    });
    return open === "(" && close === ")" ? parseLiteral(number, tokens.line) : tokens.refuse("a number in parentheses");
  }

  private endLine(): void {
    if (this.nested) return;
    if (this.builder.numbers.count > this.rowStart && this.previous !== ",") this.wrapped = false;
    this.endFlatRow();
    // The lines of a long literal are plain rows of numbers, which the scanner reads far faster.
    const { lines } = this.tokens;
    while (this.builder.rows > 0 && !this.wrapped && lines.position < lines.end) {
      this.batch ??= { values: new Float64Array(BATCH_VALUES), count: 0, width: 0 };
      const firstLine = lines.line + 1;
      lines.scanRows(this.batch, undefined, ".");
      const { values, count, width } = this.batch;
      if (count === 0) break;
      this.builder.addRows(count, width, firstLine);
      this.builder.numbers.append(values.subarray(0, count * width));
      this.rowStart = this.builder.numbers.count;
    }
  }

  private endFlatRow(): void {
    if (this.builder.numbers.count > this.rowStart) this.endRow();
  }

  private endRow(): void {
    const { count } = this.builder.numbers;
    this.builder.addRows(1, count - this.rowStart, this.tokens.line);
    this.rowStart = count;
  }

  private refuseBlocks(): never {
    return refuse("The array is put together from blocks. Write it out as rows of numbers.", {
      line: this.tokens.line,
    });
  }
}

/** A table of numbers, or a list of texts. */
export async function readBrackets(tokens: Tokens, continues: boolean): Promise<Table | string[]> {
  const brackets = new Brackets(tokens, continues);
  const table = await brackets.read();
  if (brackets.strings.length > 0 && table.values.length > 0) {
    refuse("The array mixes numbers with text.", { line: table.firstLine });
  }
  await tokens.advance();
  return brackets.strings.length > 0 ? brackets.strings : table;
}

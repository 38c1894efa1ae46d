// What HYPRE_IJMatrixPrint and HYPRE_IJVectorPrint write: a file for each rank, with its ranges and then its entries.
import { inFile, plural, refuse } from "../../errors";
import { Lines, type TextSource, withHead } from "../../text/lines";
import { NumberList } from "../../text/number-list";
import { Rows } from "../../text/rows";
import type { Contents, Decoded, Purpose, TextOptions } from "../../variable";
import { isIndex } from "../bare/table";
import { Triplets } from "../triplets";

const OTHER_PARTS = "Keep the files of all ranks together, as NAME.00000, NAME.00001 and so on, or join them in order.";

/** The parts read so far. The ranges are inclusive, and each part's continue those of the one before. */
class Parts {
  count = 0;
  base = 0;
  lastRow = -1;
  lastColumn = -1;
  private firstRow = 0;

  /** `ranges` are the first and last row, and for a matrix the first and last column. */
  start(ranges: Float64Array, line: number): void {
    const [firstRow, lastRow, firstColumn = firstRow, lastColumn = lastRow] = ranges;
    if (this.count++ === 0 && firstRow === 1) this.base = 1;
    const [row, column] = [Math.max(this.lastRow + 1, this.base), Math.max(this.lastColumn + 1, this.base)];
    if (
      firstRow !== row ||
      firstColumn !== column ||
      !isIndex(lastRow + 1 - row) ||
      !isIndex(lastColumn + 1 - column)
    ) {
      refuse(`This part has the rows ${firstRow} to ${lastRow}, but row ${row} is due. ${OTHER_PARTS}`, { line });
    }
    [this.firstRow, this.lastRow, this.lastColumn] = [firstRow, lastRow, lastColumn];
  }

  checkRow(row: number, line: number): void {
    if (Number.isInteger(row) && row >= this.firstRow && row <= this.lastRow) return;
    refuse(`Row ${row} is not among this part's rows, ${this.firstRow} to ${this.lastRow}.`, { line });
  }

  get rows(): number {
    return this.lastRow + 1 - this.base;
  }
}

class MatrixParts extends Parts {
  private readonly entries = new Triplets(0);
  private farthestColumn = -1;

  get columns(): number {
    return this.lastColumn + 1 - this.base;
  }

  add(numbers: Float64Array, line: number): void {
    if (numbers.length === 4) this.start(numbers, line);
    else if (numbers.length === 3) this.addEntry(numbers, line);
    else refuse(`An entry has 3 numbers, but this line has ${numbers.length}.`, { line });
  }

  private addEntry(numbers: Float64Array, line: number): void {
    this.checkRow(numbers[0], line);
    if (!isIndex(numbers[1] - this.base)) refuse(`${numbers[1]} is not a column.`, { line });
    this.farthestColumn = Math.max(this.farthestColumn, numbers[1]);
    this.entries.reserve(1);
    this.entries.push(numbers[0] - this.base, numbers[1] - this.base, numbers[2]);
  }

  finish(): Decoded {
    if (this.farthestColumn > this.lastColumn) {
      refuse(
        `The columns end at ${this.lastColumn}, but there is an entry in column ${this.farthestColumn}. ${OTHER_PARTS}`,
      );
    }
    return this.entries.toMatrix(this.rows, this.columns);
  }
}

class VectorParts extends Parts {
  readonly columns = 1;
  private readonly list = new NumberList();

  add(numbers: Float64Array, line: number): void {
    if (numbers.length !== 2) refuse(`An entry has 2 numbers, but this line has ${numbers.length}.`, { line });
    const due = this.base + this.list.count;
    if (this.list.count === this.rows) this.start(numbers, line);
    else if (numbers[0] === due) this.list.push(numbers[1]);
    else refuse(`This line is for row ${numbers[0]}, but row ${due} is due.`, { line });
  }

  finish(): Decoded {
    const { rows, list } = this;
    if (list.count < rows) refuse(`The file is truncated: it has ${list.count} of its ${plural(rows, "value")}.`);
    return { rows, columns: 1, value: list.values.slice() };
  }
}

export async function openHypre(source: TextSource, isMatrix: boolean, options: TextOptions): Promise<Contents> {
  const parts = isMatrix ? new MatrixParts() : new VectorParts();
  const read = (text: TextSource) =>
    Lines.read(text, async (lines) => {
      const batch = new Rows(lines, { mark: options.decimalMark });
      while (await batch.next()) {
        const { values, count, width, firstLine } = batch;
        for (let k = 0; k < count; k++) parts.add(values.subarray(k * width, (k + 1) * width), firstLine + k);
      }
    });
  await read(source);
  for (const { name, open } of source.sequels?.() ?? [])
    await inFile(name, async () => read(await withHead(await open())));
  async function decode({ note }: Purpose): Promise<Decoded> {
    note?.(`Read hypre's IJ ${isMatrix ? "matrix" : "vector"} from ${plural(parts.count, "rank")}.`);
    return parts.finish();
  }
  const { rows, columns } = parts;
  return { format: "text", variables: [{ name: "A", rows, columns, kind: isMatrix ? "sparse" : "dense", decode }] };
}

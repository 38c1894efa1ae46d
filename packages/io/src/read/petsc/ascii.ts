// What MatView and VecView print by default, and as ascii_dense, ascii_common and ascii_index.
import { quote, refuse } from "../../errors";
import { checkListing } from "../../limits";
import { content, parseNumber } from "../../text/fields";
import { Lines, type TextSource } from "../../text/lines";
import { COMPLEX, type Contents, type Purpose, type StoredVariable } from "../../variable";
import { tableVariable, withoutMargins } from "../bare/settle";
import { TableBuilder } from "../bare/table";
import { PETSC_OBJECT } from "../signatures";
import { Triplets } from "../triplets";
import { MADE_UP_NAME, nameObjects } from "./names";

const ROUNDED = "This view has only 6 digits; the binary and MATLAB views have all.";

const ROW = /^row (\d+):/;
const ENTRY = /\s*\((\d+), *([^()]*?) *\)/y;

/** One Mat or Vec, line by line. */
class View {
  readonly className: string;
  readonly name: string | undefined;
  private type = "";
  private rows = 0;
  private columns = 0;
  private readonly entries = new Triplets(0);
  private readonly dense = new TableBuilder(true);
  private readonly line: number;

  constructor(className: string, name: string | undefined, line: number) {
    this.className = className;
    this.name = name === undefined || MADE_UP_NAME.test(name) ? undefined : name;
    this.line = line;
  }

  add(text: string, line: number): void {
    if (text.startsWith("type:")) this.type = text;
    else if (ROW.test(text) && this.dense.rows === 0) this.addSparseRow(text, line);
    else if (/^(rows|length)=/.test(text))
      refuse("This view describes the object, but has none of its values.", { line });
    else if (this.rows > 0) refuse(`${quote(text)} is not a row of the matrix.`, { line });
    else if (!/^Process \[\d+\]?$/.test(text)) this.addDenseRow(text, line);
  }

  private addSparseRow(text: string, line: number): void {
    const [label, row] = ROW.exec(text) as RegExpExecArray;
    if (Number(row) !== this.rows) refuse(`This is row ${row}, but row ${this.rows} is due.`, { line });
    const i = this.rows++;
    for (ENTRY.lastIndex = label.length; ENTRY.lastIndex < text.length; ) {
      const at = ENTRY.lastIndex;
      const [, column, value] =
        ENTRY.exec(text) ?? refuse(`${quote(text.slice(at).trim())} is not an entry.`, { line });
      if (value.endsWith(" i")) refuse(`The matrix is ${COMPLEX}; only real values can be read.`, { line });
      const j = Number(column);
      this.columns = Math.max(this.columns, j + 1);
      // The diagonal blocks of a symmetric type are printed whole.
      if (j < i && this.isSymmetric) continue;
      this.entries.reserve(1);
      this.entries.push(i, j, parseNumber(value, line));
    }
  }

  private addDenseRow(text: string, line: number): void {
    if (text.endsWith(" i")) refuse(`The values are ${COMPLEX}; only real values can be read.`, { line });
    const [, index, numbers] = /^(?:(\d+): +)?(.*)$/s.exec(text) as RegExpExecArray;
    if (index !== undefined && Number(index) !== this.dense.rows) {
      refuse(`This is row ${index}, but row ${this.dense.rows} is due.`, { line });
    }
    const fields = numbers.split(/\s+/);
    this.dense.addRows(1, fields.length, line);
    for (const field of fields) this.dense.numbers.push(parseNumber(field, line));
  }

  private get isSymmetric(): boolean {
    return this.type.includes("sbaij");
  }

  toVariable(name: string, skipped: readonly string[]): StoredVariable {
    const { className, rows, isSymmetric } = this;
    const origin = `Read PETSc's ASCII view of a ${className}${isSymmetric ? ", and mirrored its triangle" : ""}.`;
    if (this.dense.rows > 0) {
      const notes = this.type.includes("dense") ? [origin] : [origin, ROUNDED];
      return tableVariable(name, withoutMargins(this.dense.finish([], { layout: "dense" })), {}, [
        ...skipped,
        ...notes,
      ]);
    }
    if (rows === 0) refuse(`The ${className} has no values.`, { line: this.line });
    const columns = isSymmetric ? rows : this.columns;
    const matrix = this.entries.toMatrix(rows, columns, isSymmetric ? "symmetric" : "general");
    async function decode({ note }: Purpose) {
      for (const text of [...skipped, origin]) note?.(text);
      if (columns !== rows) note?.("The largest index gives the number of columns.");
      note?.(ROUNDED);
      return matrix;
    }
    return { name, rows, columns, kind: "sparse", decode };
  }
}

export async function openPetscAscii(source: TextSource): Promise<Contents> {
  const views: View[] = [];
  const notes: string[] = [];
  await Lines.read(source, async (lines) => {
    while (lines.position < lines.end || (await lines.fill())) {
      lines.skipEmpty();
      if (lines.position === lines.end) continue;
      const text = content(lines.take());
      const object = PETSC_OBJECT.exec(text);
      if (object !== null) {
        checkListing(views.length);
        views.push(new View(object[1].slice(0, 3), object[2], lines.line));
      } else if (views.length === 0 && ROW.test(text)) {
        refuse('This row belongs to no "Mat Object".', { line: lines.line });
      } else if (text !== "" && views.length === 0) notes[0] = `Skipped the text up to line ${lines.line}.`;
      else if (text !== "") views[views.length - 1].add(text, lines.line);
    }
  });
  const names = views.length === 1 ? ["A"] : nameObjects(views.map(({ className }) => className));
  // Objects that share a name, as those of several time steps do, go by their numbers.
  const isUnique = (name: string | undefined) => views.filter((view) => view.name === name).length === 1;
  const variables = views.map((view, k) =>
    view.toVariable(view.name && isUnique(view.name) ? view.name : names[k], notes),
  );
  return { format: "text", variables };
}

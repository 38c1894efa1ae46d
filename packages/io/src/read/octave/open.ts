import { CsrMatrix } from "@spal/kernels";
import { printable, refuse } from "../../errors";
import { checkCount, checkListing, checkSparseShape, LIMITS } from "../../limits";
import { parsePlain } from "../../text/fields";
import { Lines, type TextSource } from "../../text/lines";
import { Rows } from "../../text/rows";
import {
  COMPLEX,
  type Contents,
  type Decoded,
  denseFromRows,
  type StoredVariable,
  surplusDimensions,
  unreadable,
} from "../../variable";
import { readEntries, readValues } from "../counted-text";
import { Triplets, validated } from "../triplets";
import { readSections, type Section } from "./sections";

/** A struct or cell whose members are the next sections. The members of most are not listed. */
interface Container {
  remaining: number;
  nameOf: ((member: string) => string) | undefined;
}

export async function openOctaveText(source: TextSource): Promise<Contents> {
  const variables: StoredVariable[] = [];
  const open: Container[] = [{ remaining: Infinity, nameOf: (member) => member }];
  await Lines.read(source, async (lines) => {
    for await (const section of readSections(lines)) {
      while (open[open.length - 1].remaining <= 0) open.pop();
      checkListing(variables.length, open.length - 1);
      const parent = open[open.length - 1];
      parent.remaining--;
      const name = parent.nameOf?.(section.name);
      const { type } = section;
      let nameOf: Container["nameOf"];
      if (name !== undefined && type === "scalar struct") nameOf = (member) => `${name}.${member}`;
      // The result of `find` is a wrapper around an ordinary matrix.
      else if (name !== undefined && type === "lazy_index") nameOf = () => name;
      else if (name !== undefined) variables.push(toVariable(name, section, source));
      open.push({ remaining: memberCount(section), nameOf });
    }
  });
  return { format: "octave-text", variables };
}

function memberCount(section: Section): number {
  if (section.type === "lazy_index") return 1;
  if (section.type === "cell") return shapeOf(section).reduce((a, b) => a * b);
  return /struct|class|function handle/.test(section.type) ? Number(section.keys.get("length")) || 0 : 0;
}

function shapeOf({ type, keys, numbers, line }: Section): number[] {
  const count = (what: string, text: string | undefined) => checkCount(what, parsePlain(text ?? "1"), line);
  if (keys.has("ndims")) {
    return [numbers[0], numbers[1], ...numbers.slice(2)].map((size) => checkCount("rows or columns", size, line));
  }
  if (type === "permutation matrix") return [count("rows", keys.get("size")), count("columns", keys.get("size"))];
  if (type.endsWith("range")) return [1, checkCount("values", rangeLength(numbers), line)];
  return [count("rows", keys.get("rows")), count("columns", keys.get("columns"))];
}

/** A constant range has a step of 0, and its length in place of the limit. */
function rangeLength([base, limit, step]: number[]): number {
  if (step === 0) return limit;
  const steps = (limit - base) / step;
  const slack = 3 * Number.EPSILON * Math.max(Math.abs(base / step), Math.abs(limit / step), Math.abs(steps));
  return Math.max(Math.floor(steps + slack) + 1, 0);
}

const NUMERIC = /^((float |u?int\d+ |bool |null_)?(scalar|matrix)|bool|(double_)?range)$/;
const SPARSE = /^(sparse (bool )?|(float )?diagonal |permutation )matrix$/;

function toVariable(name: string, section: Section, source: TextSource): StoredVariable {
  const { type, line } = section;
  if (type.includes("string")) return unreadable(name, 1, 1, "text", line);
  const shape = shapeOf(section);
  const [rows, columns] = shape;
  if (type.includes("complex")) return unreadable(name, rows, columns, COMPLEX, line);
  const known = NUMERIC.test(type) || SPARSE.test(type);
  const description = known ? surplusDimensions(shape) : `of the type ${printable(type || "unknown")}`;
  if (description !== undefined) return unreadable(name, rows, columns, description, line);
  const decode = () =>
    Lines.read(source, async (lines) => {
      await lines.skipTo(section.dataLine);
      const batch = new Rows(lines, { lastLine: section.lastLine, commasSeparate: false });
      return decodeSection(section, rows, columns, batch);
    });
  return { name, rows, columns, kind: SPARSE.test(type) ? "sparse" : "dense", decode };
}

async function decodeSection(section: Section, rows: number, columns: number, batch: Rows): Promise<Decoded> {
  const { type, keys, line } = section;
  if (type.endsWith("range")) return { rows, columns, value: expandRange(section, columns) };
  if (type.startsWith("sparse")) {
    const count = parsePlain(keys.get("nnz") ?? "");
    checkSparseShape(rows, columns, count, line);
    return (await readEntries(batch, { rows, columns, count, indices: 2, valued: true })).toMatrix(rows, columns);
  }
  if (type.endsWith("diagonal matrix")) {
    const diagonal = await readValues(batch, Math.min(rows, columns));
    const entries = new Triplets(diagonal.length);
    for (const [k, value] of diagonal.entries()) entries.push(k, k, value);
    return entries.toMatrix(rows, columns);
  }
  if (type === "permutation matrix") {
    const column = (await readValues(batch, rows)).map((index) => index - 1);
    const P = validated(() => CsrMatrix.fromCsr({ ...CsrMatrix.identity(rows), column }));
    return keys.get("orient") === "c" ? P.transpose() : P;
  }
  const value = await readValues(batch, checkCount("values", rows * columns, line));
  return keys.has("ndims") ? { rows, columns, value } : denseFromRows(rows, columns, value);
}

function expandRange({ numbers: [base, limit, step], line }: Section, length: number): Float64Array {
  if (length > LIMITS.emptyDimension) {
    refuse(`The range has ${length} values; the limit is ${LIMITS.emptyDimension}.`, { line });
  }
  const clamp = step > 0 ? Math.min : Math.max;
  return new Float64Array(length).map((_, k) => (step === 0 ? base : clamp(base + k * step, limit)));
}

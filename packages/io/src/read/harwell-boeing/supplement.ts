import { checkCount, checkSparseShape } from "../../limits";
import { Lines, type TextSource } from "../../text/lines";
import { COMPLEX, type Contents, type Decoded, type StoredVariable, unreadable } from "../../variable";
import { SUPPLEMENT_TYPE } from "../signatures";
import { parseFormats, readNumbers } from "./fortran";
import { nextFilled, wholeNumbers } from "./matrix";
import { assembleColumns, readIndexLists } from "./storage";

const NAMES: Record<string, string> = { rhs: "b", est: "guess", sln: "solution", ord: "ordering" };

/** Rutherford-Boeing keeps right-hand sides, solutions and the like in files of their own. */
export async function openSupplement(source: TextSource): Promise<Contents> {
  const variable = await Lines.read(source, async (lines): Promise<StoredVariable> => {
    let match: RegExpExecArray | null = null;
    while (match === null) match = SUPPLEMENT_TYPE.exec((await nextFilled(lines)).toLowerCase());
    const [, type, organisation, field, sizes] = match;
    const { line } = lines;
    const name = NAMES[type] ?? type;
    const [rows, columns, indices = 0] = wholeNumbers(sizes);
    checkSparseShape(rows, columns, indices || rows * columns, line);
    if (field === "c") return unreadable(name, rows, columns, COMPLEX, line);
    if (organisation === "e") {
      return unreadable(name, rows, columns, "stored by elements that another file defines", line);
    }
    const sparse = organisation === "s" || field === "p";
    const formats = parseFormats(await nextFilled(lines), lines.line);
    const dataLine = lines.line + 1;

    async function readData(data: Lines): Promise<Decoded> {
      await data.skipTo(dataLine);
      if (!sparse)
        return {
          rows,
          columns,
          value: await readNumbers(data, formats[0], checkCount("values", rows * columns), "values"),
        };
      const lists = await readIndexLists(data, formats, { rows, lists: columns, indices });
      const value = field === "p" ? undefined : await readNumbers(data, formats[2], indices, "values");
      return assembleColumns(lists, value, rows, "general");
    }
    return { name, rows, columns, kind: sparse ? "sparse" : "dense", decode: () => Lines.read(source, readData) };
  });
  return { format: "harwell-boeing", variables: [variable] };
}

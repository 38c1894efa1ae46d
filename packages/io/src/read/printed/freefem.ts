import { quote, refuse } from "../../errors";
import { checkSparseShape } from "../../limits";
import { content } from "../../text/fields";
import { Lines, type TextSource } from "../../text/lines";
import { Rows } from "../../text/rows";
import type { Contents, Purpose, TextOptions } from "../../variable";
import { readEntries } from "../counted-text";
import { FREEFEM_BANNER } from "../signatures";

/** Under its comments, the Morse form has "n m half nnz", and the COO form "n m nnz half fortran state state". */
async function readHeader(lines: Lines) {
  let text = await lines.next();
  while (text !== undefined && !FREEFEM_BANNER.test(text)) text = await lines.next();
  const isMorse = /morse/i.test(text ?? "");
  do text = await lines.nextFilled();
  while (text !== undefined && content(text) === "");
  const { line } = lines;
  if (text === undefined) refuse("The file ends before the size line.", { line });
  const sizes = content(text)
    .split(/[\s,;]+/, 8)
    .map(Number);
  if (!(isMorse ? sizes.length === 4 : sizes.length >= 5) || !sizes.every(Number.isInteger)) {
    refuse(`${quote(text.trim())} is not the size line of a FreeFem matrix.`, { line });
  }
  const [rows, columns] = sizes;
  const [half, count, base] = isMorse ? [sizes[2], sizes[3], 1] : [sizes[3], sizes[2], sizes[4]];
  checkSparseShape(rows, columns, count, line);
  return { rows, columns, count, symmetric: half !== 0, base: base === 0 ? 0 : 1, line } as const;
}

/** What FreeFem's `file << A` writes for a sparse matrix. */
export async function openFreeFem(source: TextSource, options: TextOptions): Promise<Contents> {
  const header = await Lines.read(source, readHeader);
  const { rows, columns, symmetric } = header;
  const decode = ({ note }: Purpose) =>
    Lines.read(source, async (lines) => {
      await lines.skipTo(header.line + 1);
      const batch = new Rows(lines, { mark: options.decimalMark });
      const entries = await readEntries(batch, { ...header, indices: 2, valued: true });
      note?.(`Read a FreeFem matrix${symmetric ? ", and mirrored its triangle" : ""}.`);
      return entries.toMatrix(rows, columns, symmetric ? "symmetric" : "general");
    });
  return { format: "text", variables: [{ name: "A", rows, columns, kind: "sparse", decode }] };
}

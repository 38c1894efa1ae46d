import type { Table } from "../tables/table";

/** Control characters in a name could break a row, or drive the terminal. */
export const printable = (text: string): string => text.replace(/\p{Cc}+/gu, " ");

export function toTerminal({ title, note, columns, rows }: Table): string {
  const lines = [columns.map((column) => column.title), ...rows].map((row) => row.map(printable));
  const widths = columns.map((_, j) => Math.max(...lines.map((row) => row[j].length)));
  const pad = (cell: string, j: number): string =>
    columns[j].align === "left" ? cell.padEnd(widths[j]) : cell.padStart(widths[j]);
  const [head, ...body] = lines.map((row) => row.map(pad).join("  ").trimEnd());
  return [printable(title), head, "─".repeat(head.length), ...body, ...(note ? [note] : []), ""].join("\n");
}

const escapeMarkdown = (text: string): string => printable(text).replace(/[\\`*_[\]<>|&~$]/g, "\\$&");

export function toMarkdown({ title, note, columns, rows }: Table): string {
  const line = (cells: readonly string[]): string => `| ${cells.map(escapeMarkdown).join(" | ")} |`;
  const rule = line(columns.map(({ align }) => (align === "left" ? "---" : "--:")));
  const grid = [line(columns.map((column) => column.title)), rule, ...rows.map(line)].join("\n");
  return `${[`### ${escapeMarkdown(title)}`, ...(note ? [escapeMarkdown(note)] : []), grid].join("\n\n")}\n`;
}

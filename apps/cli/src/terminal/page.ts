import { printable } from "./format";
import type { Terminal } from "./terminal";

/** A label and its cells. A row that is false or undefined is left out. */
export type Row = readonly string[] | false | undefined;

const STYLES = { plain: "1", good: "1;32", bad: "1;31", label: "2" };
const LABEL_WIDTH = 10;
const PARAGRAPH_WIDTH = 78;

/** Lays out a report. All text passes through `printable` here, whatever its origin. */
export class Page {
  private readonly terminal: Terminal;
  private lines: string[] = [];

  constructor(terminal: Terminal) {
    this.terminal = terminal;
  }

  heading(text: string, style: keyof typeof STYLES = "plain"): this {
    this.lines.push(this.styled(printable(text), style));
    return this;
  }

  /** Aligns the cells in columns. The last cell of a row takes no part in that, so it may be long. */
  table(given: readonly Row[]): this {
    const rows = given.flatMap((row) => (row ? [row.map(printable)] : []));
    const widths = [LABEL_WIDTH];
    for (const row of rows) {
      for (let k = 0; k < row.length - 1; k++) widths[k] = Math.max(widths[k] ?? 0, row[k].length);
    }
    for (const row of rows) {
      const [label, ...cells] = row.map((cell, k) => (k < row.length - 1 ? cell.padEnd(widths[k]) : cell));
      this.lines.push(`  ${[this.styled(label, "label"), ...cells].join("  ")}`);
    }
    return this;
  }

  paragraph(text: string): this {
    const line = new RegExp(`\\S.{0,${PARAGRAPH_WIDTH - 3}}(?= |$)|\\S+`, "g");
    return this.verbatim(printable(text).match(line) ?? []);
  }

  verbatim(lines: readonly string[]): this {
    for (const line of lines) this.lines.push(`  ${printable(line)}`);
    return this;
  }

  gap(): this {
    this.lines.push("");
    return this;
  }

  print(): void {
    this.terminal.write(`${this.lines.join("\n")}\n`);
    this.lines = [];
  }

  private styled(text: string, style: keyof typeof STYLES): string {
    return this.terminal.colours ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
  }
}

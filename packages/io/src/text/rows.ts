import { quote, refuse } from "../errors";
import type { Lines } from "./lines";

/** The numbers on the lines of a text, a batch of equally wide rows at a time. */
export class Rows {
  values = new Float64Array(0);
  count = 0;
  width = 0;
  firstLine = 0;
  private readonly lines: Lines;

  constructor(lines: Lines) {
    this.lines = lines;
  }

  async next(): Promise<boolean> {
    while (await this.lines.fill()) {
      const text = this.lines.take().trim();
      if (text === "" || text[0] === "%") continue;
      const line = this.lines.line;
      this.values = Float64Array.from(text.split(/\s+/), (word) => {
        const value = Number(word.replace(/d/i, "e"));
        return Number.isFinite(value) ? value : refuse(`${quote(word)} is not a finite number.`, { line });
      });
      this.count = 1;
      this.width = this.values.length;
      this.firstLine = line;
      return true;
    }
    return false;
  }
}

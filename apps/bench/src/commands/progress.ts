import { printable } from "../output/text";

/** One line that changes on a terminal, and in a log a line every few seconds. */
export class Progress {
  /** Such as "[3/12]". */
  prefix = "";
  private loggedAt = 0;

  readonly show = (message: string): void => {
    const { stderr } = process;
    const now = performance.now();
    const line = `${(now / 1000).toFixed(0)} s ${this.prefix} ${printable(message)}`;
    if (stderr.isTTY) {
      stderr.write(`\r${line.slice(0, (stderr.columns || 80) - 1)}\x1b[K`);
    } else if (now - this.loggedAt > 5000) {
      this.loggedAt = now;
      stderr.write(`${line}\n`);
    }
  };

  clear(): void {
    if (process.stderr.isTTY) process.stderr.write("\r\x1b[K");
  }
}

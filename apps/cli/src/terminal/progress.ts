import { printable } from "./format";

/** One line that is written over as the work goes on. */
export interface ProgressLine {
  /** False if nobody sees it, so that the work need not report. */
  readonly visible: boolean;
  /** Shows a stage at once, since a long silence may follow. */
  show(text: string): void;
  /** For frequent news: shows it only if the line has stood for a while. */
  update(text: () => string): void;
  clear(): void;
}

const PAUSE_MILLISECONDS = 100;
const ERASE_LINE = "\r\x1b[K";

export const silentProgress: ProgressLine = { visible: false, show() {}, update() {}, clear() {} };

export function progressLine(
  write: (text: string) => void,
  columns: () => number,
  now = (): number => performance.now(),
): ProgressLine {
  let shownAt: number | undefined;
  function show(text: string): void {
    // A line that wraps could not be erased.
    write(ERASE_LINE + printable(text).slice(0, columns() - 1));
    shownAt = now();
  }
  return {
    visible: true,
    show,
    update(text: () => string): void {
      if (shownAt === undefined || now() - shownAt >= PAUSE_MILLISECONDS) show(text());
    },
    clear(): void {
      if (shownAt !== undefined) write(ERASE_LINE);
      shownAt = undefined;
    },
  };
}

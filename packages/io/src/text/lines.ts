import { formatBytes } from "@spal/kernels";
import { collect, HEAD_BYTES, type Source } from "../bytes/source";
import { refuse } from "../errors";
import { LIMITS } from "../limits";
import { toUtf8 } from "./encoding";
import { type Batch, Scanner } from "./scanner";

const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;
const [TAB, SPACE, HASH, PERCENT, CAPITAL_A, CAPITAL_Z] = [9, 32, 35, 37, 65, 90];

/** Up to here the room for a line doubles. Then it goes to the limit at once: pages cost nothing until they are used. */
const MOST_DOUBLED_BYTES = 2 ** 25;

/** A source that holds text, with its first bytes. */
export interface TextSource extends Source {
  readonly head: Uint8Array;
}

export const withHead = async (source: Source): Promise<TextSource> => ({
  ...source,
  head: await collect(source.chunks(), HEAD_BYTES),
});

/** A spreadsheet's #N/A or ### is no comment. */
const mayBeSpreadsheetError = (next: number): boolean => next === HASH || (next >= CAPITAL_A && next <= CAPITAL_Z);

/** Text as a moving window of whole lines, which end in LF, CR LF or CR. */
export class Lines {
  readonly source: TextSource;
  /** The unread lines of the window are bytes[position] to bytes[end − 1]. The last of these ends a line. */
  bytes = new Uint8Array(0);
  position = 0;
  end = 0;
  /** How many lines have been read, so the number of the latest. */
  line = 0;
  /** The start of an unfinished line lies between `end` and `filled`. */
  private filled = 0;
  private decoded = 0;
  /** The bytes before `end`, as a new view for each window. */
  private window = this.bytes;
  private readonly scanner = new Scanner();
  private readonly decoder = new TextDecoder();
  private readonly chunks: AsyncGenerator<Uint8Array>;

  private constructor(source: TextSource) {
    this.source = source;
    this.chunks = toUtf8(source.chunks(), source.head);
  }

  /** Reads from the start of the source, and releases it afterwards. */
  static async read<Result>(source: TextSource, work: (lines: Lines) => Promise<Result>): Promise<Result> {
    const lines = new Lines(source);
    try {
      return await work(lines);
    } finally {
      lines.scanner.dispose();
      await lines.chunks.return(undefined);
    }
  }

  /** Moves the window on if it is used up. False at the end of the text. */
  async fill(): Promise<boolean> {
    if (this.position < this.end) return true;
    this.bytes.copyWithin(0, this.end, this.filled);
    this.filled -= this.end;
    this.position = this.end = 0;
    while (this.end === 0) {
      const { done, value } = await this.chunks.next();
      if (done && this.filled === 0) return false;
      this.append(done ? Uint8Array.of(LINE_FEED) : value);
    }
    this.window = this.bytes.subarray(0, this.end);
    return true;
  }

  /** Reads as many of the window's next lines as are equally wide rows of plain numbers, and fit into the batch. */
  scanRows(batch: Batch, separator: string | undefined, mark: string): void {
    this.position += this.scanner.scan(this.window, this.position, batch, separator, mark);
    this.line += batch.count;
  }

  /** The next line of a window that is not used up. */
  take(): string {
    const start = this.position;
    return this.decode(start, this.skip());
  }

  /** Passes one line of a window that is not used up, and returns where its text ends. */
  skip(): number {
    const { bytes } = this;
    let stop = this.position;
    while (bytes[stop] !== LINE_FEED && bytes[stop] !== CARRIAGE_RETURN) stop++;
    const pair = bytes[stop] === CARRIAGE_RETURN && stop + 1 < this.end && bytes[stop + 1] === LINE_FEED;
    this.position = stop + (pair ? 2 : 1);
    this.line++;
    return stop;
  }

  /** Passes the window's next lines as long as they are blank or comments. Returns where the last comment starts, or −1. */
  skipEmpty(): number {
    const { bytes, end } = this;
    let { position, line } = this;
    let comment = -1;
    for (let at = position; at < end; position = at, line++) {
      while (bytes[at] === SPACE || bytes[at] === TAB) at++;
      if (bytes[at] === PERCENT || (bytes[at] === HASH && !mayBeSpreadsheetError(bytes[at + 1]))) {
        comment = at;
        while (bytes[at] !== LINE_FEED && bytes[at] !== CARRIAGE_RETURN) at++;
      } else if (bytes[at] !== LINE_FEED && bytes[at] !== CARRIAGE_RETURN) break;
      at += bytes[at] === CARRIAGE_RETURN && at + 1 < end && bytes[at + 1] === LINE_FEED ? 2 : 1;
    }
    this.position = position;
    this.line = line;
    return comment;
  }

  /** Passes all lines before the given one. */
  async skipTo(line: number): Promise<void> {
    while (this.line + 1 < line && (this.position < this.end || (await this.fill()))) this.skip();
  }

  /** At most so many bytes of the line that starts at `start` in the window. It stays unread. */
  peek(most: number, start: number = this.position): string {
    const { bytes } = this;
    let stop = start;
    while (stop < start + most && bytes[stop] !== LINE_FEED && bytes[stop] !== CARRIAGE_RETURN) stop++;
    return this.decode(start, stop);
  }

  /** The next lines that are at hand, as far as `most` bytes go. They stay unread, and the last may be cut short. */
  preview(most: number): string[] {
    return this.decoder
      .decode(this.bytes.subarray(this.position, Math.min(this.position + most, this.filled)))
      .split(/\r\n?|\n/);
  }

  async next(): Promise<string | undefined> {
    return (await this.fill()) ? this.take() : undefined;
  }

  /** The next line that `skipEmpty` does not pass. */
  async nextFilled(): Promise<string | undefined> {
    while (await this.fill()) {
      this.skipEmpty();
      if (this.position < this.end) return this.take();
    }
    return undefined;
  }

  private decode(start: number, stop: number): string {
    // No line is looked at more than twice, and each takes a byte, so only a gzip file can reach this.
    if (++this.decoded > LIMITS.gzipUnusualLines + 2 * this.source.storedBytes) {
      refuse("It has more lines than the limit for a gzip file of its size. Unzip it first.", { line: this.line });
    }
    return this.decoder.decode(this.bytes.subarray(start, stop));
  }

  private append(chunk: Uint8Array): void {
    const start = this.filled;
    const most = Math.min(LIMITS.lineBytes, LIMITS.gzipLineBytes + LIMITS.gzipLineRatio * this.source.storedBytes);
    if (start > most) {
      const limit =
        most < LIMITS.lineBytes ? "the limit for a gzip file of its size. Unzip it first" : "which is the limit";
      refuse(`The line is longer than ${formatBytes(most)}, ${limit}.`, { line: this.line + 1 });
    }
    this.filled += chunk.length;
    if (this.filled > this.bytes.length) {
      const larger = new Uint8Array(this.filled > MOST_DOUBLED_BYTES ? most + 2 * chunk.length : 2 * this.filled);
      larger.set(this.bytes.subarray(0, start));
      this.bytes = larger;
    }
    this.bytes.set(chunk, start);
    // A CR at the very end may be half of CR LF, so its line waits for the next chunk.
    const feed = chunk.lastIndexOf(LINE_FEED);
    const last = feed >= 0 ? feed : chunk.subarray(0, -1).lastIndexOf(CARRIAGE_RETURN);
    if (last >= 0) this.end = start + last + 1;
  }
}

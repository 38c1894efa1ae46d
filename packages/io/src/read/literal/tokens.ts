import { quote, refuse } from "../../errors";
import { visible } from "../../text/fields";
import type { Lines } from "../../text/lines";

export const LINE_END = "\n";
export const END = "";

/** After any blanks: a comment, a text in quotes, a word or a number, or one other sign. */
const TOKEN = /\s*(?:([%#]|\/\/|```)|("[^"]*"|(?<![\w\])}.'])'[^']*'|\.\.\.|\.'|[^\s[\](){},;:='"%#]+|\S))/y;

/** The words, numbers and signs of source code. The end of each line is a token too. */
export class Tokens {
  readonly lines: Lines;
  /** The current token. */
  token = LINE_END;
  private text = "";
  private at = 0;

  constructor(lines: Lines) {
    this.lines = lines;
  }

  get line(): number {
    return this.lines.line;
  }

  /** Moves on within the line, whose end it never passes. */
  step(): void {
    TOKEN.lastIndex = this.at;
    this.token = TOKEN.exec(this.text)?.[2] ?? LINE_END;
    this.at = this.token === LINE_END ? this.text.length : TOKEN.lastIndex;
  }

  /** Moves on to the next token, and returns the one that it leaves. */
  async advance(): Promise<string> {
    const left = this.token;
    if (left === END) return left;
    if (left === LINE_END && !(await this.startLine())) this.token = END;
    else this.step();
    return left;
  }

  async skipLineEnds(): Promise<void> {
    while (this.token === LINE_END) await this.advance();
  }

  /** Passes the token if it is this one. */
  async accept(token: string): Promise<boolean> {
    return this.token === token && (await this.advance()) === token;
  }

  async expect(token: string): Promise<void> {
    if (!(await this.accept(token))) this.refuse(`"${token}"`);
  }

  /** Whether the line has only blanks before the current token, and nothing after it. */
  get isAlone(): boolean {
    return this.text.trim() === this.token;
  }

  /** The token after the current one, on its line. */
  peek(): string {
    TOKEN.lastIndex = this.at;
    return TOKEN.exec(this.text)?.[2] ?? LINE_END;
  }

  skipRestOfLine(): void {
    this.at = this.text.length;
    this.token = LINE_END;
  }

  refuse(expected: string): never {
    const { token, line } = this;
    if (token === END) refuse(`The file is truncated: it ends where ${expected} should follow.`, { line });
    const found = token === LINE_END ? "The line ends" : `${quote(token)} stands`;
    return refuse(`${found} where ${expected} should be. Only literal arrays are read; no code is run.`, { line });
  }

  /** Passes the block comments of MATLAB and of Julia, and those of one line. */
  private async startLine(): Promise<boolean> {
    for (let depth = 0; ; ) {
      const text = this.lines.position < this.lines.end ? this.lines.take() : await this.lines.next();
      if (text === undefined) return false;
      if (/^\s*(%\{\s*$|#=(?!=))/.test(text)) depth++;
      if (depth === 0 && !/^\s*([%#]|$)/.test(text)) {
        [this.text, this.at] = [visible(text), 0];
        return true;
      }
      if (depth > 0 && /^\s*%\}\s*$|=#\s*$/.test(text)) depth--;
    }
  }
}

// One grammar for the literals of MATLAB, Julia, Python and JSON:
//   statement = [name "="] value
//   value = (number | text | name | name "(" values ")" | [type] "[" … "]" | "{" pairs "}") {"'"}
import { quote, refuse } from "../../errors";
import { checkListing } from "../../limits";
import type { Lines } from "../../text/lines";
import { parseLiteral, readBrackets } from "./brackets";
import { END, LINE_END, Tokens } from "./tokens";
import { FUNCTIONS, fromFields, scalar, transposed, type Value } from "./values";

const NAME = /^[\p{L}_][\p{L}\d_.]*$/u;
const JULIA_TYPE = /^((U?Int|Float)\d*|Any|Real)$/;
const CONSTANT = /^(null|true|false|None|True|False)$/;

/** Statements that change no array. */
const IDLE = /^(clear|clc|close|format|using|import|from)$/;

export interface Script {
  /** In the order of their last assignments, without those that only served to make others. */
  readonly named: ReadonlyMap<string, Value>;
  readonly unnamed: readonly Value[];
}

class Parser {
  private readonly tokens: Tokens;
  private readonly named = new Map<string, Value>();
  private readonly used = new Set<string>();
  private assigning = false;
  /** How many fields and variables there are, which the limit on variables bounds. */
  private listed = 0;

  constructor(lines: Lines) {
    this.tokens = new Tokens(lines);
  }

  async script(): Promise<Script> {
    const { tokens, named } = this;
    const unnamed: Value[] = [];
    while (tokens.token !== END) {
      if (this.atSeparator) await tokens.advance();
      else if (IDLE.test(tokens.token) && tokens.peek() !== "=") tokens.skipRestOfLine();
      else {
        checkListing(this.listed++);
        this.assigning = NAME.test(tokens.token) && tokens.peek() === "=";
        const name = this.assigning ? await tokens.advance() : undefined;
        if (this.assigning) await tokens.advance().then(() => tokens.skipLineEnds());
        const value = await this.value(0);
        if (!this.atSeparator && tokens.token !== END) tokens.refuse("the end of the statement");
        if (name === undefined) unnamed.push(value);
        else this.assign(name, value);
      }
    }
    for (const name of this.used) named.delete(name);
    return { named, unnamed };
  }

  private get atSeparator(): boolean {
    return [LINE_END, ";", ","].includes(this.tokens.token);
  }

  private assign(name: string, value: Value): void {
    this.used.delete(name);
    this.named.delete(name);
    this.named.set(name, value);
  }

  private async value(depth: number): Promise<Value> {
    checkListing(0, depth);
    let value = await this.primary(depth);
    while ((await this.tokens.accept("'")) || (await this.tokens.accept(".'")))
      value = transposed(value, this.tokens.line);
    return value;
  }

  private async primary(depth: number): Promise<Value> {
    const { tokens } = this;
    if (JULIA_TYPE.test(tokens.token) && tokens.peek() === "[") tokens.step();
    const { token, line } = tokens;
    if (token === "{") return this.object(depth + 1);
    if (token === "[") {
      const contents = await readBrackets(tokens, this.assigning);
      return Array.isArray(contents) ? { type: "text", words: contents } : { type: "table", table: contents };
    }
    if (!/^([-+.\w\p{L}]|["'].)/u.test(token)) tokens.refuse("an array");
    await tokens.advance();
    if (/^["']/.test(token)) return { type: "text", words: [token.slice(1, -1)] };
    if (CONSTANT.test(token)) return { type: "other", description: token };
    if (!NAME.test(token)) return scalar(parseLiteral(token, line), line);
    if (tokens.token === "(") return this.call(token, depth + 1);
    this.used.add(token);
    return this.named.get(token) ?? this.refuseCode(`${quote(token)} has no value here.`);
  }

  private async call(name: string, depth: number): Promise<Value> {
    const { tokens } = this;
    const { line } = tokens;
    const evaluate =
      FUNCTIONS.get(name.replace(/^(np|numpy)\./, "")) ?? this.refuseCode(`${quote(`${name}(…)`)} is not understood.`);
    const args: Value[] = [];
    await this.sequence("(", ")", async () => {
      if (tokens.token !== "dtype") args.push(await this.value(depth));
      else for (let k = 0; k < 3; k++) await tokens.advance();
      checkListing(args.length);
    });
    return evaluate(args, line);
  }

  private async object(depth: number): Promise<Value> {
    const { tokens } = this;
    const { line } = tokens;
    const fields = new Map<string, Value>();
    await this.sequence("{", "}", async () => {
      if (!/^["'].*["']$/.test(tokens.token)) tokens.refuse("the name of a field of JSON");
      const name = (await tokens.advance()).slice(1, -1);
      await tokens.expect(":");
      await tokens.skipLineEnds();
      checkListing(this.listed++);
      fields.set(name, await this.value(depth));
    });
    return fromFields(fields, line);
  }

  /** Items that commas part, over any number of lines. */
  private async sequence(open: string, close: string, item: () => Promise<void>): Promise<void> {
    const { tokens } = this;
    const skipBreaks = async () => {
      while (tokens.token === LINE_END || tokens.token === "...") await tokens.advance();
    };
    await tokens.expect(open);
    for (await skipBreaks(); tokens.token !== close; await skipBreaks()) {
      await item();
      await skipBreaks();
      if (!(await tokens.accept(","))) break;
    }
    await tokens.expect(close);
  }

  private refuseCode(what: string): never {
    return refuse(`${what} Only literal arrays are read; no code is run.`, { line: this.tokens.line });
  }
}

export const parseScript = (lines: Lines): Promise<Script> => new Parser(lines).script();

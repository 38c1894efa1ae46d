import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { createInterface } from "node:readline";

export interface Launch {
  readonly command: string;
  readonly args: readonly string[];
  readonly env?: NodeJS.ProcessEnv;
}

/** Starts the lines that carry a message, since native libraries print to standard output too. */
export const MARK = "@bench ";

const SECONDS_TO_END = 3;

/** A process that exchanges lines of JSON with this one. */
export class Child {
  private readonly process: ChildProcessWithoutNullStreams;
  private readonly lines: AsyncIterator<string>;
  private readonly ended: Promise<unknown>;
  private complaints = "";

  constructor({ command, args, env }: Launch) {
    this.process = spawn(command, args, { env });
    this.lines = createInterface({ input: this.process.stdout })[Symbol.asyncIterator]();
    this.ended = new Promise((resolve) => this.process.on("close", resolve));
    // A signal to this process alone would otherwise leave a solver running.
    const endBoth = (signal: NodeJS.Signals): void => {
      this.process.kill();
      process.kill(process.pid, signal);
    };
    process.once("SIGTERM", endBoth);
    this.process.on("close", () => process.off("SIGTERM", endBoth));
    const complain = (text: unknown): void => {
      this.complaints = `${this.complaints}${text}`.slice(-4000);
    };
    this.process.on("error", complain);
    this.process.stderr.on("data", complain);
    // A child that has died is reported by `receive`.
    this.process.stdin.on("error", () => {});
  }

  /** The next message, or undefined if none comes in time. Throws if the process ends or reports an error. */
  async receive<Message extends object>(seconds = Infinity): Promise<Message | undefined> {
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<undefined>((resolve) => {
      timer = setTimeout(() => resolve(undefined), Math.min(1000 * seconds, 2 ** 31 - 1));
    });
    try {
      return await Promise.race([this.nextMessage<Message>(), late]);
    } finally {
      clearTimeout(timer);
    }
  }

  ask<Message extends object>(request: object): Promise<Message> {
    this.process.stdin.write(`${JSON.stringify(request)}\n`);
    return this.nextMessage();
  }

  /** Returns once the process has gone, so that it cannot disturb the next timing. */
  async stop(): Promise<void> {
    this.process.kill();
    const timer = setTimeout(() => this.process.kill("SIGKILL"), 1000 * SECONDS_TO_END);
    await this.ended;
    clearTimeout(timer);
  }

  private async nextMessage<Message extends object>(): Promise<Message> {
    for (let line = await this.lines.next(); !line.done; line = await this.lines.next()) {
      if (!line.value.startsWith(MARK)) continue;
      const message = JSON.parse(line.value.slice(MARK.length));
      if (message.error !== undefined) throw new Error(message.error);
      return message;
    }
    await this.ended;
    const { signalCode, exitCode } = this.process;
    const complaint = this.complaints.split("\n").findLast((line) => /error/i.test(line));
    throw new Error(complaint?.trim() ?? `ended with ${signalCode ?? `status ${exitCode}`}`);
  }
}

/** The one message of a process. */
export async function askOnce<Message extends object>(launch: Launch, seconds = Infinity): Promise<Message> {
  const child = new Child(launch);
  try {
    const message = await child.receive<Message>(seconds);
    if (message === undefined) throw new Error(`gave no answer in ${seconds} s`);
    return message;
  } finally {
    await child.stop();
  }
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

import { SpalError } from "@spal/kernels";
import type { Progress } from "@spal/solvers";
import { version } from "../../package.json";
import { STATUS, type Status } from "../status";
import { type Channel, FrameReader, ProtocolError } from "./frames";
import { type Message, readMessage, writeMessage } from "./messages";
import { Session } from "./session";

interface Failure extends Message {
  /** Whether the server ends after this reply. */
  readonly fatal: boolean;
}

function describeFailure(error: unknown): Failure {
  if (error instanceof SpalError) return { fatal: false, ...error, message: error.message };
  // After a fault of the program itself, the heap and the solvers in it are not to be trusted.
  const trace = error instanceof Error && error.stack ? error.stack : String(error);
  return { name: "InternalError", message: `An internal error occurred. Please report it.\n${trace}`, fatal: true };
}

/** Greets the client, and answers each request in turn until the input ends or an error is fatal. */
export async function serve(channel: Channel): Promise<Status> {
  const reader = new FrameReader(channel);

  function report(progress: Progress): boolean {
    writeMessage(channel, { progress });
    const frame = reader.next();
    const stop = frame === undefined || readMessage(frame).stop;
    if (typeof stop === "boolean") return !stop;
    throw new ProtocolError('The answer to progress must be {"stop": false} or {"stop": true}.');
  }

  const session = new Session(report);
  writeMessage(channel, { version });
  for (;;) {
    let reply: { result: unknown } | { error: Failure };
    try {
      const frame = reader.next();
      if (frame === undefined) break;
      reply = { result: session.answer(readMessage(frame)) ?? null };
    } catch (error) {
      reply = { error: describeFailure(error) };
    }
    writeMessage(channel, reply);
    if ("error" in reply && reply.error.fatal) return STATUS.refused;
    // The reads block, so this is the event loop's only chance to deliver what the worker threads have sent.
    await new Promise(setImmediate);
  }
  session.dispose();
  return STATUS.done;
}

import type { Vector } from "@spal/kernels";
import { type Message, startsOf } from "../world/communicator";
import type { Fetch } from "./fetch";

/** A fetch for the inner loop: it speaks only to neighbours, allocates nothing, and leaves time for other work. */
export interface Halo {
  /** Sends what the neighbours want of x, which may then change. */
  start(x: Vector): void;
  /** Waits until the inbox is filled. */
  finish(): void;
}

/**
 * Between the ranks of one machine, Open MPI sends up to 4 KiB at once. A longer message waits for its receiver, which
 * makes the ranks meet twice in a step. So a halo of a few times that length goes in pieces.
 */
const PIECE = 500;
const MOST_PIECES = 8;

function messagesOf(counts: Int32Array): Message[] {
  const starts = startsOf(counts);
  const messages: Message[] = [];
  counts.forEach((count, rank) => {
    const length = count > MOST_PIECES * PIECE ? count : PIECE;
    for (let start = starts[rank]; start < starts[rank + 1]; start += length) {
      messages.push({ rank, start, end: Math.min(start + length, starts[rank + 1]) });
    }
  });
  return messages;
}

/** The wanted entries arrive at the start of `inbox`, straight in WebAssembly memory. */
export function createHalo({ communicator, wanted, served }: Fetch, inbox: Vector): Halo {
  const indices = served.values;
  const outbox = new Float64Array(indices.length);
  const channel = communicator.channel(outbox, messagesOf(served.counts), inbox.view(), messagesOf(wanted.counts));
  return {
    start(x: Vector): void {
      const entries = x.view();
      for (let k = 0; k < indices.length; k++) outbox[k] = entries[indices[k]];
      channel.start();
    },
    finish: channel.finish,
  };
}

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

function messagesOf(counts: Int32Array): Message[] {
  const starts = startsOf(counts);
  const all = Array.from(counts, (_, rank) => ({ rank, start: starts[rank], end: starts[rank + 1] }));
  return all.filter(({ start, end }) => end > start);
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

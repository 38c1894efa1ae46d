import { heap } from "@spal/kernels/wasm";
import { type Message, startsOf } from "../world/communicator";
import type { Scatter } from "./scatter";

/** A scatter for the inner loop: it speaks only to neighbours, allocates nothing, and leaves time for other work. */
export interface Halo {
  /** Sends what the neighbours want of the vector at this address, which may then change. */
  start(address: number): void;
  /** Waits until the inbox is filled. */
  finish(): void;
}

/**
 * Between the ranks of one machine, Open MPI sends up to 4 KiB at once. A longer message waits for its receiver, which
 * makes the ranks meet twice in a step. So a halo of a few times that length goes in pieces.
 */
const PIECE_BYTES = 4000;
const MOST_PIECES = 8;

function messagesOf(counts: Int32Array, entryBytes: number): Message[] {
  const starts = startsOf(counts).map((start) => start * entryBytes);
  const messages: Message[] = [];
  counts.forEach((count, rank) => {
    const length = count * entryBytes > MOST_PIECES * PIECE_BYTES ? count * entryBytes : PIECE_BYTES;
    for (let start = starts[rank]; start < starts[rank + 1]; start += length) {
      messages.push({ rank, start, end: Math.min(start + length, starts[rank + 1]) });
    }
  });
  return messages;
}

/** For vectors in WebAssembly memory whose entries have `entryBytes`, a multiple of 4. The wanted ones arrive at `inbox`. */
export function createHalo({ communicator, wanted, served, ownCount }: Scatter, inbox: number, entryBytes = 8): Halo {
  const indices = served.values;
  const words = entryBytes / 4;
  const outbox = new Int32Array(words * indices.length);
  const channel = communicator.channel(
    new Uint8Array(outbox.buffer),
    messagesOf(served.counts, entryBytes),
    heap.u8(inbox, entryBytes * wanted.values.length),
    messagesOf(wanted.counts, entryBytes),
  );
  return {
    start(address: number): void {
      const entries = heap.i32(address, words * ownCount);
      for (let k = 0, to = 0; k < indices.length; k++) {
        for (let from = words * indices[k], end = from + words; from < end; from++) outbox[to++] = entries[from];
      }
      channel.start();
    },
    finish: channel.finish,
  };
}

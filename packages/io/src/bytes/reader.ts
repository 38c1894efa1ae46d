import { refuseShort } from "./numbers";
import type { Chunks } from "./source";

/** Reads forwards through chunks, such as those of a decompression that goes no further than it must. */
export class ByteReader {
  position = 0;
  private chunk: Uint8Array = new Uint8Array(0);
  private readonly rest: AsyncIterator<Uint8Array> | Iterator<Uint8Array>;

  private constructor(chunks: Chunks) {
    this.rest = Symbol.asyncIterator in chunks ? chunks[Symbol.asyncIterator]() : chunks[Symbol.iterator]();
  }

  /** Releases the chunks' source afterwards. */
  static async read<Result>(chunks: Chunks, work: (reader: ByteReader) => Promise<Result>): Promise<Result> {
    const reader = new ByteReader(chunks);
    try {
      return await work(reader);
    } finally {
      await reader.rest.return?.();
    }
  }

  /** The caller has checked that `length` is reasonable. The result is valid until the next call. */
  async take(length: number): Promise<Uint8Array> {
    if (length <= this.chunk.length) return this.advance(length);
    const bytes = new Uint8Array(length);
    for (let filled = 0; filled < length; ) {
      const part = await this.upTo(length - filled);
      bytes.set(part, filled);
      filled += part.length;
    }
    return bytes;
  }

  async skipTo(position: number): Promise<void> {
    while (this.position < position) await this.upTo(position - this.position);
  }

  /** Reads to the end, where a compressed stream has its checksum verified. */
  async finish(): Promise<void> {
    while (!(await this.rest.next()).done);
  }

  private async upTo(most: number): Promise<Uint8Array> {
    if (this.chunk.length === 0) {
      const { done, value } = await this.rest.next();
      this.chunk = done ? refuseShort() : value;
    }
    return this.advance(Math.min(most, this.chunk.length));
  }

  private advance(length: number): Uint8Array {
    const part = this.chunk.subarray(0, length);
    this.chunk = this.chunk.subarray(length);
    this.position += length;
    return part;
  }
}

// The frames of docs/protocol.md: a prefix of fixed length, JSON text, and the bytes of the arrays.
import { formatBytes, SpalError } from "@spal/kernels";

export const PROTOCOL_VERSION = 1;

const MAGIC = "SPAL";
const PREFIX_BYTES = 24;
const VERSION_AT = 4;
const TEXT_LENGTH_AT = 8;
const DATA_LENGTH_AT = 16;

const MOST_TEXT_BYTES = 2 ** 24;
/** The longest buffer of Node 20. */
const MOST_DATA_BYTES = 2 ** 32;
/** The most that one call of the system is asked to read. */
const MOST_READ_BYTES = 2 ** 30;

/** A request breaks the protocol. If that leaves the start of the next frame unknown, the error is `fatal`. */
export class ProtocolError extends SpalError {
  override name = "ProtocolError";
  readonly fatal: boolean;

  constructor(message: string, fatal = false) {
    super(message);
    this.fatal = fatal;
  }
}

/** A blocking stream of bytes in each direction. */
export interface Channel {
  /** Waits for at least one byte, and returns how many came: 0 at the end of the stream. */
  read(into: Uint8Array): number;
  write(bytes: Uint8Array): void;
}

export interface Frame {
  readonly text: string;
  /** Starts at a multiple of 8 bytes in its buffer. */
  readonly data: Uint8Array;
}

function lengthAt(prefix: Buffer, position: number, part: string, most: number): number {
  const length = prefix.readBigUInt64LE(position);
  if (length <= most) return Number(length);
  throw new ProtocolError(`A frame may have ${formatBytes(most)} of ${part}, but this one has ${length} bytes.`, true);
}

export class FrameReader {
  private readonly channel: Channel;
  /** Kept from one frame to the next, since the first touch of memory costs more than filling it. */
  private room = new Uint8Array(0);

  constructor(channel: Channel) {
    this.channel = channel;
  }

  /** The next frame, whose data the one after it overwrites, or nothing if the stream has ended. */
  next(): Frame | undefined {
    const prefix = Buffer.alloc(PREFIX_BYTES);
    const begun = this.channel.read(prefix);
    if (begun === 0) return undefined;
    this.fill(prefix.subarray(begun, MAGIC.length));
    if (prefix.toString("latin1", 0, MAGIC.length) !== MAGIC) {
      throw new ProtocolError(`A frame must start with the four bytes "${MAGIC}".`, true);
    }
    this.fill(prefix.subarray(Math.max(begun, MAGIC.length)));
    const version = prefix.readUInt32LE(VERSION_AT);
    if (version !== PROTOCOL_VERSION) {
      throw new ProtocolError(`This server speaks version ${PROTOCOL_VERSION} of the protocol, not ${version}.`, true);
    }
    const text = Buffer.alloc(lengthAt(prefix, TEXT_LENGTH_AT, "text", MOST_TEXT_BYTES));
    const data = this.reserve(lengthAt(prefix, DATA_LENGTH_AT, "data", MOST_DATA_BYTES));
    this.fill(text);
    this.fill(data);
    return { text: text.toString(), data };
  }

  private reserve(bytes: number): Uint8Array {
    try {
      if (bytes > this.room.length) this.room = new Uint8Array(bytes);
    } catch {
      throw new ProtocolError(`There is no memory for a frame of ${formatBytes(bytes)}.`, true);
    }
    return this.room.subarray(0, bytes);
  }

  private fill(bytes: Uint8Array): void {
    for (let filled = 0; filled < bytes.length; ) {
      const count = this.channel.read(bytes.subarray(filled, filled + MOST_READ_BYTES));
      if (count === 0) throw new ProtocolError("The input ended in the middle of a frame.", true);
      filled += count;
    }
  }
}

export function writeFrame(channel: Channel, text: string, pieces: readonly Uint8Array[]): void {
  const prefix = Buffer.alloc(PREFIX_BYTES, MAGIC);
  const textBytes = Buffer.from(text);
  prefix.writeUInt32LE(PROTOCOL_VERSION, VERSION_AT);
  prefix.writeBigUInt64LE(BigInt(textBytes.length), TEXT_LENGTH_AT);
  prefix.writeBigUInt64LE(BigInt(pieces.reduce((sum, piece) => sum + piece.length, 0)), DATA_LENGTH_AT);
  channel.write(Buffer.concat([prefix, textBytes]));
  for (const piece of pieces) channel.write(piece);
}

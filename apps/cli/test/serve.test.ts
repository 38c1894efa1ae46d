// The frames are put together here from docs/protocol.md, without the server's own code.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { serve } from "../src/serve/serve";
import { BUILT } from "./helpers";

function prefix(textBytes, dataBytes, version = 1) {
  const bytes = Buffer.alloc(24);
  bytes.write("SPAL");
  bytes.writeUInt32LE(version, 4);
  bytes.writeBigUInt64LE(BigInt(textBytes), 8);
  bytes.writeBigUInt64LE(BigInt(dataBytes), 16);
  return bytes;
}

const TYPE_NAMES = { Float64Array: "float64", Int32Array: "int32", BigInt64Array: "int64" };

const rawFrame = (text, data = Buffer.alloc(0)) =>
  Buffer.concat([prefix(Buffer.byteLength(text), data.length), Buffer.from(text), data]);

function frame(message) {
  let data = Buffer.alloc(0);
  const text = JSON.stringify(message, (_, value) => {
    if (!ArrayBuffer.isView(value)) return value;
    const offset = data.length;
    data = Buffer.concat([data, Buffer.from(value.buffer), Buffer.alloc(value.byteLength % 8)]);
    return { $array: TYPE_NAMES[value.constructor.name], offset, length: value.length };
  });
  return rawFrame(text, data);
}

function parse(bytes) {
  if (bytes.length === 0) return [];
  expect([bytes.toString("latin1", 0, 4), bytes.readUInt32LE(4)]).toEqual(["SPAL", 1]);
  const dataAt = 24 + Number(bytes.readBigUInt64LE(8));
  const end = dataAt + Number(bytes.readBigUInt64LE(16));
  const { buffer } = new Uint8Array(bytes.subarray(dataAt, end));
  const revive = (_, value) =>
    value?.$array
      ? [...new (value.$array === "int32" ? Int32Array : Float64Array)(buffer, value.offset, value.length)]
      : value;
  return [JSON.parse(bytes.toString("utf8", 24, dataAt), revive), ...parse(bytes.subarray(end))];
}

/** Serves the frames, which arrive `pieceBytes` at a time. */
async function converse(frames, pieceBytes = Infinity) {
  let input = Buffer.concat(frames);
  const output = [];
  const status = await serve({
    read(into) {
      const count = input.copy(into, 0, 0, Math.min(pieceBytes, input.length));
      input = input.subarray(count);
      return count;
    },
    write: (bytes) => output.push(Buffer.from(bytes)),
  });
  const [greeting, ...replies] = parse(Buffer.concat(output));
  return { status, greeting, replies };
}

// K = [2 0 1; 1 4 1; 1 1 0], and K (1, 2, 3) = b.
const SHAPE = { rows: 3, columns: 3 };
const K = {
  ...SHAPE,
  rowStart: Int32Array.of(0, 2, 5, 7),
  column: Int32Array.of(0, 2, 0, 1, 2, 0, 1),
  value: Float64Array.of(2, 1, 1, 4, 1, 1, 1),
};
const b = Float64Array.of(5, 12, 3);
const SOLVE = frame({ call: "solveOnce", system: { K, b } });

const near = (values) => values.map((value) => expect.closeTo(value, 7));
const solution = (...z) => ({ result: { converged: true, z: near(z) } });

describe("requests", () => {
  it.each([1, 5, Infinity])("are answered when they arrive %d bytes at a time", async (pieceBytes) => {
    const { status, greeting, replies } = await converse([SOLVE, SOLVE], pieceBytes);
    expect({ status, greeting }).toEqual({ status: 0, greeting: { version: expect.any(String) } });
    expect(replies).toMatchObject([solution(1, 2, 3), solution(1, 2, 3)]);
  });

  it.each([
    [
      "CSC",
      { columnStart: BigInt64Array.of(0n, 3n, 5n, 7n), row: [0, 1, 2, 1, 2, 0, 1], value: [2, 1, 1, 4, 1, 1, 1] },
    ],
    ["triplets", { row: [2, 2, 1, 1, 1, 0, 0, 0], column: [0, 1, 0, 1, 2, 2, 0, 0], value: [1, 1, 1, 4, 1, 1, 1, 1] }],
    ["dense", { value: Float64Array.of(2, 0, 1, 1, 4, 1, 1, 1, 0) }],
  ])("take a matrix as %s", async (_, arrays) => {
    const { replies } = await converse([frame({ call: "solveOnce", system: { K: { ...SHAPE, ...arrays }, b } })]);
    expect(replies).toMatchObject([solution(1, 2, 3)]);
  });

  it("take blocks, null for a field left out, and infinity", async () => {
    const G = { rows: 2, columns: 2, value: [2, 0, 1, 4] };
    const system = { G, B: { rows: 2, columns: 1, value: [1, 1] }, C: null, f: [5, 12], g: [-3] };
    const options = { timeLimit: { $number: "Infinity" }, tolerance: null };
    const { replies } = await converse([frame({ call: "solveOnce", system, options })]);
    expect(replies).toMatchObject([{ result: { x: near([1, 2]), y: near([3]) } }]);
  });

  it("keep solvers apart, with options that later frames do not overwrite", async () => {
    const twice = { ...K, value: K.value.map((entry) => 2 * entry) };
    const { replies } = await converse([
      frame({ call: "prepare", options: { ordering: Int32Array.of(1, 0, 2) }, system: { K } }),
      frame({ call: "prepare", system: { K } }),
      frame({ call: "update", solver: 1, changes: { K: twice } }),
      frame({ call: "solve", solver: 1, rightHandSide: { b } }),
      frame({ call: "dispose", solver: 1 }),
      frame({ call: "solve", solver: 2, rightHandSide: { b } }),
      frame({ call: "solve", solver: 1, rightHandSide: { b } }),
    ]);
    expect(replies).toMatchObject([
      { result: 1 },
      { result: 2 },
      { result: null },
      solution(0.5, 1, 1.5),
      { result: null },
      solution(1, 2, 3),
      { error: { name: "InputError", argument: "solver", fatal: false } },
    ]);
  });

  it.each([
    ["in order", K, [4, 2, 2, 8, 2, 2, 2]],
    [
      "out of order",
      { ...K, column: Int32Array.of(2, 0, 0, 1, 2, 0, 1), value: [1, 2, 1, 4, 1, 1, 1] },
      [2, 4, 2, 8, 2, 2, 2],
    ],
  ])("take values alone, for the indices that were last accepted %s", async (_, first, twice) => {
    const update = (changed) => frame({ call: "update", solver: 1, changes: { K: changed } });
    const { replies } = await converse([
      frame({ call: "prepare", system: { K: first } }),
      update({ rows: 1, columns: 2, value: [1, 2] }),
      update({ value: [1, 2] }),
      update({ value: Float64Array.from(twice).fill(Number.NaN, 6) }),
      update({ value: Float64Array.from(twice) }),
      frame({ call: "solve", solver: 1, rightHandSide: { b } }),
      frame({ call: "prepare", system: { K: { value: twice } } }),
    ]);
    const refusal = { error: { name: "InputError" } };
    expect(replies).toMatchObject([{}, refusal, refusal, refusal, { result: null }, solution(0.5, 1, 1.5), refusal]);
  });

  it("reach the calls for optimisers", async () => {
    const symmetric = { ...SHAPE, row: [0, 0, 0], column: [0, 1, 2], value: [1, 1, 1], symmetric: true };
    const { replies } = await converse([
      frame({ call: "prepare", system: { K } }),
      frame({ call: "solveMany", solver: 1, rightHandSides: [{ b }, { b: [7, 11, 3], transpose: true }] }),
      frame({ call: "prepare", system: { K: symmetric } }),
      frame({ call: "inertia", solver: 2 }),
      frame({ call: "redundantConstraints", solver: 2 }),
    ]);
    expect(replies.map(({ result }) => result)).toMatchObject([
      1,
      [{ z: near([1, 2, 3]) }, { z: near([1, 2, 3]) }],
      2,
      { positive: 1, negative: 1, zero: 1 },
      { indices: [expect.toBeOneOf([1, 2])], rank: 1 },
    ]);
  });

  it("report each step, until the client says to stop", async () => {
    const request = frame({ call: "solveOnce", system: { K, b }, options: { method: "gmres", onIteration: true } });
    const { replies } = await converse([request, frame({ stop: false }), frame({ stop: true }), SOLVE]);
    expect(replies).toMatchObject([
      { progress: { iteration: 1 } },
      { progress: { iteration: 2 } },
      { result: { converged: false, reason: "stopped" } },
      solution(1, 2, 3),
    ]);
  });
});

describe("errors", () => {
  const withB = (array) => rawFrame(JSON.stringify({ call: "solveOnce", system: { b: array } }), Buffer.alloc(16));

  it.each([
    ["cannot be read as JSON", rawFrame("{")],
    ["cannot be read as JSON", rawFrame("")],
    ["must be a JSON object", rawFrame("[1]")],
    ['"call" must be one of solveOnce, prepare', frame({ call: "toString" })],
    ['has no field "option"', frame({ call: "solveOnce", system: { K, b }, option: {} })],
    ['type of "b" must be one of float64, int32, int64', withB({ $array: "float32", offset: 0, length: 1 })],
    ["offset that is a multiple of 8", withB({ $array: "float64", offset: 4, length: 1 })],
    ["needs a length", withB({ $array: "float64", offset: 0, length: -1 })],
    ["ends at byte 24, but the frame has 16", withB({ $array: "float64", offset: 8, length: 2 })],
    ["$number", withB({ $number: "1" })],
    ["system must be an object", frame({ call: "solveOnce" })],
    ["column[6] must be", frame({ call: "prepare", system: { K: { ...K, column: [0, 2, 0, 1, 2, 0, 3] } } })],
    ["b must have length 3", frame({ call: "solveOnce", system: { K, b: [1] } })],
    ['Unknown option "tol"', frame({ call: "solveOnce", system: { K, b }, options: { tol: 1 } })],
  ])("say %s, and the next request is answered", async (words, request) => {
    const { status, replies } = await converse([request, SOLVE]);
    expect(replies).toMatchObject([
      { error: { message: expect.stringContaining(words), fatal: false } },
      solution(1, 2, 3),
    ]);
    expect(status).toBe(0);
  });

  it.each([
    ['must start with the four bytes "SPAL"', Buffer.from("help\n")],
    ["speaks version 1 of the protocol, not 2", prefix(0, 0, 2)],
    ["16.00 MiB of text", prefix(2 ** 24 + 1, 0)],
    ["4.00 GiB of data, but this one has 18446744073709551615 bytes", prefix(2, 2n ** 64n - 1n)],
    ["ended in the middle of a frame", SOLVE.subarray(0, 10)],
    ["ended in the middle of a frame", SOLVE.subarray(0, -1)],
  ])("say %s, and end the server", async (words, request) => {
    const { status, replies } = await converse([request]);
    const error = { name: "ProtocolError", message: expect.stringContaining(words), fatal: true };
    expect({ status, replies }).toEqual({ status: 2, replies: [{ error }] });
  });

  it("are never internal for a request with one byte changed", async () => {
    const change = [fc.nat(SOLVE.length - 1), fc.nat(255)] as const;
    const property = fc.asyncProperty(...change, async (position, byte) => {
      const { replies } = await converse([Buffer.from(SOLVE).fill(byte, position, position + 1)]);
      expect(replies.length).toBeGreaterThan(0);
      for (const { error } of replies) expect(error?.name).not.toBe("InternalError");
    });
    await fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

describe("the built command", () => {
  const start = (...flags) => spawn(process.execPath, [BUILT, "serve", ...flags]);

  it("writes nothing but frames, and ends with its input", async () => {
    const child = start("--client", String(process.pid));
    child.stdin.end(SOLVE);
    const [output, errors, [status]] = await Promise.all([
      child.stdout.toArray(),
      child.stderr.toArray(),
      once(child, "exit"),
    ]);
    expect({ status, errors }).toEqual({ status: 0, errors: [] });
    expect(parse(Buffer.concat(output))).toMatchObject([{}, solution(1, 2, 3)]);
  });

  it("ends with its client, although its input stays open", async () => {
    const client = spawn(process.execPath, ["-e", "process.stdin.resume()"]);
    const child = start("--client", String(client.pid));
    await once(child.stdout, "data");
    client.stdin.end();
    expect(await once(child, "exit")).toEqual([null, "SIGKILL"]);
  });
});

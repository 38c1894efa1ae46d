import { WorkerError } from "@spal/kernels";
import { Arena, heap, runBlocks, runTeam, startWorkers, WasmModule } from "@spal/kernels/wasm";
import asc from "assemblyscript/asc";
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";

const SOURCE = `
@external("team", "stall") declare function stall(looks: i32): void;
export function count(first: i32, last: i32, counts: usize): void {
  for (let block = first; block < last; block++) atomic.add<i32>(counts + 4 * block, 1);
}
/** Member 0 waits until a worker has come. That worker then returns (0), traps (1) or hangs (2); or member 0 traps (3). */
export function meet(member: i32, flag: usize, fate: i32): void {
  if (member === 0) {
    for (let looks = 0; atomic.load<i32>(flag) === 0; looks++) stall(looks);
    if (fate === 3) unreachable();
    return;
  }
  atomic.store<i32>(flag, member);
  if (fate === 1) unreachable();
  while (fate === 2) atomic.load<i32>(flag);
  for (let looks = 0; fate === 3; looks++) stall(looks);
}`;
const HUGE = 1e12;
const arena = new Arena();
const started = [];
const kernels = {};

beforeAll(async () => {
  process.on("worker", (worker) => started.push(worker));
  const options = {
    runtime: "stub",
    enable: ["threads"],
    importMemory: true,
    noExportMemory: true,
    sharedMemory: true,
  };
  const { binary, stderr } = await asc.compileString(SOURCE, { ...options, maximumMemory: 65536 });
  expect(String(stderr)).toBe("");
  Object.assign(kernels, new WasmModule(Buffer.from(binary).toString("base64")).kernels);
});

function meet(fate) {
  const flag = arena.zeros(4);
  runTeam(2, HUGE, { kernel: kernels.meet, args: [flag, fate] });
  return heap.i32(flag, 1)[0];
}

function expectEachBlockOnce(threads, blocks, cost) {
  const counts = arena.zeros(4 * blocks);
  runBlocks(threads, blocks, cost, [{ kernel: kernels.count, args: [counts] }]);
  expect(heap.i32(counts, blocks).every((count) => count === 1)).toBe(true);
}

test("small jobs start no worker", async () => {
  for (let job = 0; job < 1000; job++) expectEachBlockOnce(2, 4, 1000);
  await new Promise(setImmediate);
  expect(started).toHaveLength(0);
});

test("a worker takes part, also after it has gone to sleep", async () => {
  expect(meet(0)).toBe(1);
  await new Promise((resolve) => setTimeout(resolve, 100));
  expect(meet(0)).toBe(1);
});

test("every block runs once, on any number of threads", () => {
  startWorkers(4);
  for (let job = 0; job < 2000; job++) expectEachBlockOnce(1 + (job % 4), job % 97, job % 3 ? HUGE : 30_000);
});

test("a worker that traps gives an error, and the next job gets a new one", () => {
  expect(() => meet(1)).toThrow(WorkerError);
  expect(meet(0)).toBe(1);
});

test("a worker that falls silent while it holds a job gives an error, not a hang", () => {
  expect(() => meet(2)).toThrow(/died or has made no progress/);
  expect(meet(0)).toBe(1);
});

test("a failure on the calling thread releases the workers that wait for it", () => {
  expect(() => meet(3)).toThrow(WebAssembly.RuntimeError);
  expect(meet(0)).toBe(1);
});

test("a worker that is killed between jobs loses no work, and is replaced", async () => {
  await new Promise((resolve) => setTimeout(resolve, 100));
  const ended = Promise.all(started.map((worker) => worker.terminate()));
  for (let job = 0; job < 100; job++) expectEachBlockOnce(2, 50, HUGE);
  await ended;
  expect(meet(0)).toBe(1);
});

test("any order of blocks visits each once", () => {
  fc.assert(
    fc.property(
      fc.nat(200),
      fc.nat(4),
      fc.nat(60),
      fc.option(fc.integer({ min: 1, max: 9 }), { nil: undefined }),
      (rest, ways, distance, grain) => {
        const visits = new Array(ways * distance + rest).fill(0);
        const call = (first, last) => {
          for (let block = first; block < last; block++) visits[block]++;
        };
        runBlocks(1, visits.length, 1e6, [{ kernel: { call }, args: [] }], { ways, distance, grain });
        expect(visits).toEqual(new Array(ways * distance + rest).fill(1));
      },
    ),
    { seed: 3 },
  );
});

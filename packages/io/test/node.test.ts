import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { checkWritable, openFile, readMatrixFile, readVectorFile, writeFile } from "@spal/io/node";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { random, randomVector } from "../../../test/random";
import { A, b, fixture, MATRIX_MARKET, refusal } from "./support";

let folder: string;
beforeEach(() => {
  folder = fs.mkdtempSync(join(tmpdir(), "spal-io-"));
});
afterEach(() => {
  vi.restoreAllMocks();
  fs.rmSync(folder, { recursive: true });
});

function saved(name, content) {
  fs.writeFileSync(join(folder, name), content);
  return join(folder, name);
}

test("a path may name a variable, unless a file has that very name", async () => {
  const path = saved("data.mat", fixture("v7.mat"));
  expect((await readMatrixFile(`${path}:Problem.A`)).toDense()).toEqual(A);
  expect(await readVectorFile(`${path}:Problem.b`)).toEqual(b);
  expect(await openFile(`${path}:counts`)).toMatchObject({ name: path, selected: "counts" });
  expect(await refusal(readMatrixFile(`${path}:K`))).toMatchObject({ file: path, option: "variable" });
  expect((await readMatrixFile(saved("run 12:30", MATRIX_MARKET))).toDense()).toEqual(A);
});

test("the content decides the format, not the name", async () => {
  expect((await readMatrixFile(saved("K.mtx", gzipSync(fixture("csr.npz"))))).toDense()).toEqual(A);
});

test("faults of the path are put in words", async () => {
  expect(await refusal(readMatrixFile(join(folder, "none.mtx")))).toMatchObject({
    reason: "There is no such file.",
    cause: { code: "ENOENT" },
  });
  expect((await refusal(readMatrixFile(folder))).reason).toMatch(/folder/);
  expect((await refusal(readMatrixFile(saved("empty", "")))).reason).toMatch(/empty/);
});

test.each(["x.mtx", "x.mtx.gz", "x.mat.gz", "x.npz"])(
  "%s of many chunks comes back, and is refused when cut",
  async (name) => {
    const x = randomVector(100_000, random(1));
    const path = join(folder, name);
    await writeFile(path, x);
    expect(Buffer.compare(Buffer.from((await readVectorFile(path)).buffer), Buffer.from(x.buffer))).toBe(0);
    fs.truncateSync(path, fs.statSync(path).size - 100);
    expect((await refusal(readVectorFile(path))).reason).toMatch(/truncated/);
  },
);

test("gzip members that follow each other are one file", async () => {
  const path = saved("K.gz", Buffer.concat([gzipSync(MATRIX_MARKET.slice(0, 70)), gzipSync(MATRIX_MARKET.slice(70))]));
  expect((await readMatrixFile(path)).toDense()).toEqual(A);
});

test("decompression has limits", async () => {
  const comment = gzipSync(`%${"x".repeat(2 ** 24)}\n`);
  const bomb = saved("bomb.gz", Buffer.concat(Array(24).fill(comment)));
  expect((await refusal(openFile(bomb))).reason).toMatch(/expands to more than/);
  expect((await refusal(openFile(saved("deep.gz", gzipSync(gzipSync(gzipSync("1"))))))).reason).toMatch(/2 times/);
});

test("a failed write leaves the old file and nothing else", async () => {
  const path = saved("x.mtx", "old");
  await expect(writeFile(path, [Number.NaN])).rejects.toMatchObject({ name: "InputError" });
  vi.spyOn(fs.promises, "writeFile").mockImplementation(async (handle) => {
    await handle.write("half");
    throw Object.assign(new Error("no space"), { code: "ENOSPC", syscall: "write" });
  });
  expect((await refusal(writeFile(path, b))).reason).toBe("The disk is full.");
  expect(fs.readdirSync(folder)).toEqual(["x.mtx"]);
  expect(fs.readFileSync(path, "utf8")).toBe("old");
});

test("a write follows a link and keeps the permissions", async () => {
  const target = saved("target.txt", "old");
  fs.chmodSync(target, 0o600);
  fs.symlinkSync(target, join(folder, "link.txt"));
  await writeFile(join(folder, "link.txt"), [1, 2]);
  expect(fs.readFileSync(target, "utf8")).toBe("1\n2\n");
  expect(fs.statSync(target).mode & 0o777).toBe(0o600);
});

test("checkWritable foresees what a write would refuse, and writes nothing", async () => {
  await checkWritable(join(folder, "x.npy.gz"));
  expect(fs.readdirSync(folder)).toEqual([]);
  fs.mkdirSync(join(folder, "folder.mtx"));
  saved("file", "");
  const faults = {
    x: /must end in/,
    "none/x.mtx": /folder does not exist/,
    "folder.mtx": /is a folder/,
    "file/x.mtx": /not a folder/,
  };
  for (const [name, reason] of Object.entries(faults)) {
    expect((await refusal(checkWritable(join(folder, name)))).reason).toMatch(reason);
    expect((await refusal(writeFile(join(folder, name), b))).reason).toMatch(reason);
  }
});

// Small files that ask for much. Each is refused before the memory is spent.
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { readMatrix, readVector } from "@spal/io";
import { readMatrixFile, readVectorFile } from "@spal/io/node";
import { afterAll, expect, test } from "vitest";
import { bytes, refusal } from "./support";

const folder = fs.mkdtempSync(join(tmpdir(), "spal-io-"));
afterAll(() => fs.rmSync(folder, { recursive: true }));

const BANNER = "%%MatrixMarket matrix coordinate real general\n";

/** A gzip file of `start`, and then of about so many MiB of `unit`. */
function repeating(start, unit, mebibytes) {
  const block = gzipSync(unit.repeat(2 ** 22 / unit.length));
  fs.writeFileSync(join(folder, "file.gz"), Buffer.concat([gzipSync(start), ...Array(mebibytes / 4).fill(block)]));
  return join(folder, "file.gz");
}

test.each([
  ["one long line", "", "1,", 252, /line is longer than/],
  ["comments", BANNER, "%\n", 400, /expands to more than/],
  ["values", "", "1\n", 400, /expands to more than/],
  ["binary data", "PK\x03\x04", "\0", 400, /expands to more than/],
  ["empty cells", "", ",\n", 64, /more lines than the limit/],
  ["variables", "", "a = [1];\n", 4, /more than 20000 variables/],
  ["nested objects", "", '{"a":\n', 4, /nested more than 32/],
])("a gzip file of %s", async (_, start, unit, mebibytes, reason) => {
  expect((await refusal(readMatrixFile(repeating(start, unit, mebibytes)))).reason).toMatch(reason);
  expect(process.resourceUsage().maxRSS * 1024).toBeLessThan(500e6);
});

test("a file that expands far, but within the limit, is read whole", async () => {
  const vector = await readVectorFile(repeating("7\n", "0.5\n", 8));
  expect([vector.length, vector[0], vector.at(-1)]).toEqual([2 ** 21 + 1, 7, 0.5]);
});

test("a long line is read with any separator, up to the limit on its numbers", async () => {
  for (const separator of [",", "; ", "|"]) {
    const vector = await readVector(bytes(`${`0.5${separator}`.repeat(50_000)}7`));
    expect([vector.length, vector[0], vector.at(-1)]).toEqual([50_001, 0.5, 7]);
  }
  expect((await refusal(readVector(Buffer.alloc(2 ** 25 + 4, "1,")))).reason).toMatch(/more than 16777216 numbers/);
});

test.each([
  "0 1999999999 0 1999999999\n0 0 1.0\n",
  "sparse([1], [1], [1], 2e9, 2e9)",
  "(2000000000, 1) 1",
  "Mat Object: 1 MPI process\nrow 0: (2000000000, 1.)",
  '{"mathjs":"SparseMatrix","values":[1],"index":[0],"ptr":[0,1],"size":[2000000000,1]}',
])("the size in %j is not backed by entries", async (text) => {
  expect((await refusal(readMatrix(bytes(text)))).reason).toMatch(/limit for so few entries/);
});

import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { writeBytes } from "@spal/io";
import { readMatrixFile, writeFile } from "@spal/io/node";
import { afterAll, beforeAll, expect, test } from "vitest";
import { random } from "../../../test/random";
import { range } from "./cases";
import { bundle, describeWithMpi, mpirun } from "./launch";

const banner = (words) => `%%MatrixMarket matrix ${words}\n`;

/** Entries in no order, some of them repeated, among comments and blank lines. */
function randomFile(seed, symmetry, newline) {
  const next = random(seed);
  const pick = (count) => 1 + Math.floor(next() * count);
  const [order, count] = [pick(30) + 1, pick(200)];
  const lines = range(count).map(() => {
    const i = 1 + pick(order - 1);
    const j = pick(symmetry === "general" ? order : i - 1);
    return `${next() < 0.1 ? "% a remark\n\n" : ""}${i} ${j} ${next() - 0.5}`;
  });
  const text = `${banner(`coordinate real ${symmetry}`)}% made up\n${order} ${order} ${count}\n${lines.join("\n")}`;
  return (text + (seed % 2 ? "\n" : "")).replaceAll("\n", newline);
}

const diagonal = (count, line = (i) => `${i} ${i} 1.5`) =>
  range(count, 1)
    .map((i) => `${line(i)}\n`)
    .join("");
const general = (count, body) => `${banner("coordinate real general")}90 90 ${count}\n${body}`;

const GOOD = {
  ...Object.fromEntries(
    range(27).map((seed) => [
      `random-${seed}.mtx`,
      randomFile(
        seed,
        ["general", "symmetric", "skew-symmetric"][seed % 3],
        ["\n", "\r\n", "\r"][Math.floor(seed / 9)],
      ),
    ]),
  ),
  "even.mtx": general(90, diagonal(90)),
  "empty.mtx": general(0, ""),
  "one line.mtx": general(1, "3 4 5"),
  "pattern.mtx": `${banner("coordinate pattern symmetric")}3 3 2\n2 1\n3 3\n`,
  "two-sided.mtx": `${banner("coordinate real symmetric")}3 3 2\n2 1 4\n1 3 5\n`,
  "array.mtx": `${banner("array real general")}7 2\n${diagonal(14, String)}`,
  "array.mtx.gz": gzipSync(`${banner("array real general")}7 2\n${diagonal(14, String)}`),
  "columns.npy": await writeBytes("columns.npy", [Float64Array.of(1, 2, 3, 4), Float64Array.of(5, 6, 7, 8)]),
  "rows.npy": readFileSync(new URL("../../io/test/fixtures/rows.npy", import.meta.url)),
  "zipped.mtx.gz": gzipSync(randomFile(40, "symmetric", "\n")),
  "utf-16.mtx": Buffer.from(`\ufeff${randomFile(41, "general", "\r\n")}`, "utf16le"),
};

const BAD = {
  "word.mtx": general(90, diagonal(90).replace("80 80 1.5", "80 80 many")),
  "outside.mtx": general(90, diagonal(90).replace("50 50", "91 50")),
  "truncated.mtx": general(90, diagonal(70)),
  "surplus.mtx": general(89, diagonal(90)),
  "mirrored.mtx": `${banner("coordinate real symmetric")}3 3 2\n2 1 4\n1 2 4\n`,
  "skew diagonal.mtx": `${banner("coordinate real skew-symmetric")}3 3 2\n2 1 4\n3 3 4\n`,
};

const EXTENSIONS = ["mtx", "npy", "txt", "csv", "mtx.gz", "mat"];

describeWithMpi("three ranks and one file", () => {
  const folder = mkdtempSync(join(tmpdir(), "spal-mpi-"));
  const [input, output] = ["in", "out"].map((name) => join(folder, name));
  let seen = {};

  beforeAll(async () => {
    for (const path of [input, output]) mkdirSync(path);
    for (const [name, bytes] of Object.entries({ ...GOOD, ...BAD })) writeFileSync(join(input, name), bytes);
    const program = bundle(new URL("./files.ts", import.meta.url));
    const { status, stdout, stderr } = await mpirun(3, [program, input, output, ...EXTENSIONS]);
    expect(status, stderr).toBe(0);
    seen = JSON.parse(stdout);
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  test.each(Object.keys(GOOD))("%s is read as by one process", async (name) => {
    const { rowStart, column, value } = await readMatrixFile(join(input, name));
    const lengths = rowStart.subarray(1).map((end, i) => end - rowStart[i]);
    expect(seen.read[name].arrays).toEqual([[...lengths], [...column], [...value]]);
  });

  test("each rank reads its own third", () => {
    for (const share of seen.read["even.mtx"].shares) expect(Math.abs(share - 30)).toBeLessThanOrEqual(2);
  });

  test.each(Object.keys(BAD))("%s is refused as by one process", async (name) => {
    const { message } = await readMatrixFile(join(input, name)).catch((error) => error);
    expect(seen.read[name].message.replace(/^On rank \d: /, "")).toBe(message);
  });

  test.each(EXTENSIONS.slice(0, -1))("a .%s file has the bytes that one process writes", async (extension) => {
    const columns = seen.vectors.map((vector) => Float64Array.from(vector));
    const bytes = (path) => (extension.endsWith(".gz") ? gunzipSync(readFileSync(path)) : readFileSync(path));
    for (const [name, z] of Object.entries({ one: columns[0], two: columns })) {
      const expected = join(folder, `${name}.${extension}`);
      await writeFile(expected, { z });
      expect(bytes(join(output, `${name}.${extension}`))).toEqual(bytes(expected));
    }
  });

  test("a format that cannot be written in parts is left alone, and nothing else is left behind", () => {
    expect(seen.written).toMatchObject({ mtx: true, mat: false });
    expect(readdirSync(output)).toHaveLength(2 * (EXTENSIONS.length - 1));
  });
});

import fc from "fast-check";
import { expect, it } from "vitest";
import { bytes } from "../src/flags/values";
import { formatCount, formatNumber, formatSeconds, toJson } from "../src/terminal/format";
import { progressLine } from "../src/terminal/progress";
import { K, spal, useScratchFolder, writeMatrix } from "./helpers";

const CONTROL = /(?!\n)[\p{Cc}\u202e]/u;

useScratchFolder();

it("lets no control character of a name or an argument through", async () => {
  const name = "K\x1b[31m\x9b\u202e.mtx";
  writeMatrix(name, K);
  for (const line of [[name], [name, "--json"], [`${name}:\x07`], [name, "--tol", name], [name, `--${name}`]]) {
    for (const command of ["solve", "inspect"]) {
      const { stdout, stderr } = await spal([command, ...line]);
      expect(stdout + stderr).not.toBe("");
      expect(stdout + stderr).not.toMatch(CONTROL);
    }
  }
});

it("escapes any text in JSON without changing it", () => {
  const property = fc.property(
    fc.string({ unit: fc.integer({ min: 0, max: 200 }).map((code) => String.fromCharCode(code)) }),
    (text) => {
      expect(toJson({ text })).not.toMatch(CONTROL);
      expect(JSON.parse(toJson({ text })).text).toBe(text);
    },
  );
  fc.assert(property, { seed: 1 });
});

it("throttles progress, keeps it within the width, and erases it", () => {
  const written = [];
  let now = 0;
  const line = progressLine(
    (text) => written.push(text.replace("\r\x1b[K", "")),
    () => 9,
    () => now,
  );
  for (; now < 250; now += 10) line.update(() => `at ${now} ms and on`);
  line.clear();
  line.clear();
  expect(written).toEqual(["at 0 ms ", "at 100 m", "at 200 m", ""]);
});

it("formats and parses numbers", () => {
  expect([0, 999, 1234567].map(formatCount)).toEqual(["0", "999", "1,234,567"]);
  expect([0, 0.05, 1e-8, 1.2345e-10, 99999].map(formatNumber)).toEqual(["0", "0.05", "1e-8", "1.23e-10", "1e5"]);
  expect([0.00123, 0.25, 0.9999, 75].map(formatSeconds)).toEqual(["1.2 ms", "250 ms", "1.00 s", "75.0 s"]);
  expect(["100", "2k", "1.5GiB", "3 MB"].map(bytes)).toEqual([100, 2048, 1.5 * 2 ** 30, 3 * 2 ** 20]);
  for (const text of ["", "0", "G", "1.2.3M", "5 apples"]) expect(() => bytes(text)).toThrow(/size such as/);
});

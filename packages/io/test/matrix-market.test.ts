import { gzipSync } from "node:zlib";
import { openBytes, readMatrix, readVector } from "@spal/io";
import { heap } from "@spal/kernels/wasm";
import { describe, expect, test } from "vitest";
import { A, bytes, MATRIX_MARKET as clean, refusal } from "./support";

const file = (banner, body) => bytes(`%%MatrixMarket ${banner}\n${body}`);
const dense = async (input, options?) => (await readMatrix(input, options)).toDense();

describe("as people save it", () => {
  test.each(
    Object.entries({
      clean,
      "a byte-order mark": `\ufeff${clean}`,
      "a byte-order mark that was read as Latin-1": `ï»¿${clean}`,
      "a Markdown fence": ["```", clean, "```"].join("\n"),
      "UTF-16": Buffer.from(`\ufeff${clean}`, "utf16le"),
      "big-endian UTF-16": Buffer.from(`\ufeff${clean}`, "utf16le").swap16(),
      "UTF-16 without a mark": Buffer.from(clean, "utf16le"),
      "a legacy code page": Buffer.from(clean.replace("A comment", "Größe"), "latin1"),
      CRLF: clean.replaceAll("\n", "\r\n"),
      CR: clean.replaceAll("\n", "\r"),
      tabs: clean.replaceAll(" ", "\t"),
      "no-break spaces": clean.replaceAll(" ", "\u00a0"),
      "blank and indented lines": `\n ${clean.replaceAll("\n", " \n\n  ")}`,
      "upper case": clean.toUpperCase(),
      "lower case": clean.toLowerCase(),
      "a single %": clean.slice(1),
      "no last line end": clean.trim(),
      "Ctrl-Z at the end": `${clean}\x1a`,
      "Fortran exponents": clean.replace("1.5", "0.0015D+03").replace("1e-300", "1.0-300"),
      "comments among the entries": clean.replace("2 2 0.1", "% here\n2 2 0.1 % and here"),
      "indices as reals": clean.replace("3 1 4", "3.0 1.0e0 +4."),
      "decimal commas": clean.replaceAll(".", ","),
      "saved as CSV": clean.replaceAll(" ", ","),
      "saved with semicolons": clean.replaceAll(" ", ";").replaceAll(".", ","),
      duplicates: clean.replace("4 4 7", "4 4 8").replace("3 4 7", "3 4 3\n3 4 4"),
      gzipped: gzipSync(clean),
      "gzipped twice": gzipSync(gzipSync(clean)),
    }),
  )("%s", async (_, content) => {
    expect(await dense(typeof content === "string" ? bytes(content) : content)).toEqual(A);
  });

  test.each([
    ["matrix coordinate real symmetric", "2 2 2\n1 1 1\n2 1 5", "1,5;5,0"],
    ["matrix coordinate real symmetric", "2 2 2\n1 1 1\n1 2 5", "1,5;5,0"],
    ["matrix coordinate real symmetric", "3 3 2\n2 1 4\n2 3 5", "0,4,0;4,0,5;0,5,0"],
    ["matrix coordinate real hermitian", "2 2 1\n2 1 5", "0,5;5,0"],
    ["matrix coordinate integer skew-symmetric", "2 2 1\n2 1 5", "0,-5;5,0"],
    ["matrix coordinate pattern symmetric", "2 2 1\n2 1", "0,1;1,0"],
    ["matrix coordinate real general", "1 2 0", "0,0"],
    ["matrix array real general", "2 2\n1\n2\n3\n4", "1,3;2,4"],
    ["matrix array real symmetric", "2 2\n1\n2\n3", "1,2;2,3"],
    ["matrix array real skew-symmetric", "3 3\n1\n2\n3", "0,-1,-2;1,0,-3;2,3,0"],
    ["vector array real general", "2\n1\n2", "1;2"],
    ["vector coordinate real general", "3 1\n2 7", "0;7;0"],
  ])("%s: %j", async (banner, body, expected) => {
    expect((await dense(file(banner, body))).join(";")).toBe(expected);
  });

  test("a vector may be a column, a row or a sparse matrix", async () => {
    for (const input of [
      file("matrix array real general", "3 1\n1\n0\n2"),
      file("matrix array real general", "1 3\n1\n0\n2"),
      file("matrix coordinate real general", "3 1 2\n1 1 1\n3 1 2"),
      file("matrix coordinate real general", "1 3 2\n1 1 1\n1 3 2"),
    ]) {
      expect([...(await readVector(input, { length: 3 }))]).toEqual([1, 0, 2]);
      expect([...(await readVector(input))]).toEqual([1, 0, 2]);
      expect((await refusal(readVector(input, { length: 4 }))).reason).toMatch(/length 4 is needed.*length 3/);
    }
  });

  test("several right-hand sides are columns, or rows if only those fit", async () => {
    const opened = await openBytes(file("matrix array real general", "3 2\n1\n2\n3\n4\n5\n6"));
    expect((await opened.columns({ length: 3 })).join(";")).toBe("1,2,3;4,5,6");
    expect((await opened.columns({ length: 2 })).join(";")).toBe("1,4;2,5;3,6");
    expect((await refusal(opened.vector({ length: 3 }))).reason).toMatch(/One vector is needed/);
  });

  test("a comma before three digits needs other evidence, or the option", async () => {
    const column = (body) => file("matrix array real general", `2 1\n${body}`);
    expect([...(await readVector(column("1,234\n0,5")))]).toEqual([1.234, 0.5]);
    expect([...(await readVector(column("1,234\n0.5")))]).toEqual([1234, 0.5]);
    expect(await refusal(readVector(column("7\n1,234")))).toMatchObject({ line: 4, option: "decimalMark" });
    expect([...(await readVector(column("7\n1,234"), { decimalMark: "," }))]).toEqual([7, 1.234]);
    expect([...(await readVector(column("7\n1,234"), { decimalMark: "." }))]).toEqual([7, 1234]);
    expect(await refusal(readVector(column("1.234\n0,5")))).toMatchObject({ line: 4, option: "decimalMark" });
    expect(await refusal(readVector(column("0,5\n1.234")))).toMatchObject({ line: 4, option: "decimalMark" });
  });
});

test.each([
  ["matrix coordinate complex general", "1 1 1\n1 1 1 2", 1, /complex/],
  ["matrix coordinate real general", "2 2 3\n1 1 1\n2 2 1\n", 4, /truncated.*3 entries.*after 2/],
  ["matrix coordinate real general", "2 2 3\n1 1 1\n2 2", 4, /truncated/],
  ["matrix coordinate real general", "2 2 1\n1 1 1\n\n2 2 1", 5, /1 entry, but there are more/],
  ["matrix coordinate real general", "9 9 1000000000000\n1 1 1", 2, /claims 1000000000000 entries/],
  ["matrix coordinate real general", "9 9 2000000000\n1 1 1", 3, /truncated/],
  ["matrix coordinate real general", "2000000000 2000000000 1\n1 1 1", 2, /limit/],
  ["matrix coordinate real general", "2000000000 2000000000 2000000000\n1 1 1", 3, /truncated/],
  ["matrix array real general", "2000000000 1\n1", 3, /truncated/],
  ["matrix array real symmetric", "40000 40000\n1", 3, /truncated/],
  ["matrix coordinate real general", "2 2 2\n1 1 1\n0 1 1", 4, /\(0, 1\).*start at 1/],
  ["matrix coordinate real general", "2 2 1\n1.5 1 1", 3, /not a position/],
  ["matrix coordinate real general", "2 2 2\n1 1 1 5\n2 2 1", 3, /3 numbers.*has 4/],
  ["matrix coordinate real general", "2 2 1\n1 1 NaN", 3, /NaN; only finite/],
  ["matrix coordinate real general", "2 2 1\n1 1 1e310", 3, /too large/],
  ["matrix coordinate real general", "2 2 1\n1 1 1.5x", 3, /"1.5x" is not a number/],
  ["matrix coordinate real general", "2 2 1\n1 1-5", 3, /not a number/],
  ["matrix coordinate real general", "2 2\n1 1 1", 2, /size line/],
  ["matrix coordinate real symetric", "2 2 0", 1, /"symetric"/],
  ["matrx coordinate real symmetric", "2 2 1\n2 1 1", 1, /banner/],
  ["matrix coordinate real symmetric", "2 3 0", 2, /square/],
  ["matrix coordinate real symmetric", "2 2 2\n1 2 5\n2 1 5", undefined, /both triangles/],
  ["matrix coordinate real skew-symmetric", "2 2 1\n2 2 5", undefined, /zero diagonal/],
  ["matrix coordinate real general", "1 1 2\n1 1 1e308\n1 1 1e308", undefined, /overflows/],
])("refuses %s: %j", async (banner, body, line, reason) => {
  const error = await refusal(readMatrix(file(banner, body), { name: "K.mtx" }));
  expect(error).toMatchObject({ file: "K.mtx", line, reason: expect.stringMatching(reason) });
  expect(error.message).toBe(`K.mtx${line ? `, line ${line}` : ""}: ${error.reason}`);
});

test("values and line numbers survive every position of a chunk boundary", async () => {
  const count = 40_000;
  const body = Array.from({ length: count }, (_, k) => `${k}.25\r\n`).join("");
  for (let padding = 0; padding < 11; padding++) {
    const text = `%${"x".repeat(padding)}\r\n${count} 1\r\n${body}`;
    const vector = await readVector(file("matrix array real general", text));
    expect(vector.every((value, k) => value === k + 0.25)).toBe(true);
    expect((await refusal(readVector(file("matrix array real general", `${text}1`)))).line).toBe(count + 4);
  }
});

test("reading gives back its WebAssembly memory, also when it fails", async () => {
  await readMatrix(bytes(clean));
  const before = heap.bytesInUse;
  await readMatrix(bytes(clean));
  await refusal(readMatrix(bytes(`${clean}1 1 1`)));
  expect(heap.bytesInUse).toBe(before);
});

test("files may be read at the same time", async () => {
  const column = (k) => gzipSync(`%%MatrixMarket matrix array real general\n99999 1\n${`${k}\n`.repeat(99999)}`);
  const vectors = await Promise.all([1, 2, 3].map((k) => readVector(column(k))));
  expect(vectors.map((vector) => [...new Set(vector)])).toEqual([[1], [2], [3]]);
});

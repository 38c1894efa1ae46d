import { expect, test } from "vitest";
import { random } from "../../../test/random";
import { openBytes } from "../src";

const open = (text) => openBytes(new TextEncoder().encode(text));
const banner = (symmetry) => `%%MatrixMarket matrix coordinate real ${symmetry}\n`;

test.each(["general", "symmetric", "skew-symmetric"])(
  "any rows of a %s file are those of the whole",
  async (symmetry) => {
    const next = random(5);
    const below = (limit) => Math.floor(next() * limit);
    const [size, entries] = [40, 3000];
    const lines = Array.from({ length: entries }, () => {
      const i = 2 + below(size - 1);
      return `${i} ${1 + below(symmetry === "general" ? size : i - 1)} ${below(99) - 49}\n`;
    });
    const file = await open(`${banner(symmetry)}${size} ${size} ${entries}\n${lines.join("")}`);
    const whole = (await file.matrix()).toDense();
    for (let trial = 0; trial < 30; trial++) {
      const first = below(size + 1);
      const count = below(size - first + 1);
      expect((await file.rows({ first, count })).toDense()).toEqual(whole.slice(first, first + count));
      const columns = whole.slice(first, first + count).map((_, k) => whole.map((row) => row[first + k]));
      expect((await file.rows({ first, count }, { transpose: true })).toDense()).toEqual(columns);
    }
  },
);

test("the range of a transpose is one of columns", async () => {
  const file = await open(`${banner("general")}2 3 3\n1 1 1\n1 3 2\n2 3 3\n`);
  expect((await file.rows({ first: 2, count: 1 }, { transpose: true })).toDense()).toEqual([[2, 3]]);
  await expect(file.rows({ first: 2, count: 2 }, { transpose: true })).rejects.toThrow("from 0 to 1");
  await expect(file.rows({ first: 0, count: 1 }, { transpose: 1 })).rejects.toThrow("transpose must be true or false");
});

test("a fault outside the rows is still refused", async () => {
  const rows = async (body) => (await open(`${banner("general")}2 2 2\n1 1 1\n${body}`)).rows({ first: 0, count: 1 });
  await expect(rows("")).rejects.toThrow(/truncated.*ends after 1/);
  await expect(rows("2 3 1\n")).rejects.toThrow(/line 4.*not a position/);
  await expect(rows("2 2 1\n2 1 1\n")).rejects.toThrow(/there are more/);
});

test("rows beyond the matrix, and formats that would be read whole, are refused", async () => {
  const file = await open(`${banner("general")}2 2 1\n1 1 1\n`);
  await expect(file.rows({ first: 1, count: 2 })).rejects.toThrow("count must be a whole number from 0 to 1");
  const dense = await open("%%MatrixMarket matrix array real general\n2 2\n1\n2\n3\n4\n");
  await expect(dense.rows({ first: 0, count: 1 })).rejects.toThrow("Matrix Market coordinate format");
});

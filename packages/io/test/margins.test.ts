// Headers, row labels and layouts that bare text leaves open.
import { openBytes, readMatrix, readVector } from "@spal/io";
import { expect, test } from "vitest";
import { bytes, refusal } from "./support";

const open = (text, options?) => openBytes(bytes(text), options);
const matrix = async (text, known?, options?) => (await (await open(text, options)).matrix(known)).toDense().join(";");
const columns = async (text, length, options?) => (await (await open(text, options)).columns({ length })).join(";");

test("the known length tells a header from a leading zero", async () => {
  expect(await columns("0\n1.5\n2.5", 2)).toBe("1.5,2.5");
  expect(await columns("0\n1.5\n2.5", 3)).toBe("0,1.5,2.5");
  expect(await columns("0\n1.5\n2.5", undefined)).toBe("0,1.5,2.5");
});

test("a square matrix has no room for a header", async () => {
  expect(await matrix("0,1\n4.5,1\n1,3.5\n", { square: true })).toBe("4.5,1;1,3.5");
  expect(await matrix("0,1\n4.5,1\n", { square: true })).toBe("0,1;4.5,1");
});

test("a header does not fill up a vector that is one value short", async () => {
  expect(await refusal(columns("0\n1.0\n2.5", 3))).toMatchObject({ line: 1, option: "header" });
  expect(await columns("0\n1.0\n2.5", 3, { header: false })).toBe("0,1,2.5");
  expect((await refusal(columns('0\n1.5\n""\n2.5', 3))).reason).toMatch(/empty/);
});

test("a first triplet 0,1,2 is a header on evidence, and else left to the option", async () => {
  expect(await matrix("0,1,2\n0,0,1.0\n1,1,2.5")).toBe("1,0;0,2.5");
  const text = "0,1,2\n1,0,3\n1,1,4\n0,0,5";
  expect(await refusal(matrix(text, { square: true }))).toMatchObject({ line: 1, option: "header" });
  expect(await matrix(text, { square: true }, { header: false })).toBe("5,2;3,4");
  expect(await matrix(text, { square: true }, { header: true, layout: "triplets" })).toBe("5,0;3,4");
});

test("a first column that counts is labels on evidence, and else left to the option", async () => {
  for (const text of ["0,1.5\n1,2.0\n2,7.0", "node,load\n1,1.5\n2,2\n3,7", ",Unnamed: 0,b\n0,0,1.5\n1,1,2\n2,2,7"]) {
    expect(await columns(text, 3)).toBe("1.5,2,7");
  }
  const text = "1 1.5\n2 2\n3 7";
  expect((await refusal(columns(text, 3))).option).toBe("rowLabels");
  expect(await columns(text, 3, { rowLabels: true })).toBe("1.5,2,7");
  expect(await columns(text, 3, { rowLabels: false })).toBe("1,2,3;1.5,2,7");
  expect((await refusal(columns(",b\n1,1.5\n0,2\n2,7", 3))).reason).toMatch(/out of order/);
});

test("the known shape tells triplets from three dense columns", async () => {
  const text = "1 1 2\n2 2 3\n1 2 4\n2 1 5";
  expect(await matrix(text, { size: 2 })).toBe("2,4;5,3");
  expect(await matrix(text, { square: true }, { layout: "dense" })).toBe("2,4;5,3");
  expect(await matrix("1 0 0\n0 1 0\n0 0 1\n1 0 0\n1 1 0", { size: 5 })).toBe("1,0,0;0,1,0;0,0,1;1,0,0;1,1,0");
  expect((await refusal(matrix("1 1 2\n3 1 3\n2 2 4\n4 2 5", { size: 4 }))).option).toBe("layout");
});

test.each(["col_id,row_id,value", "j i v", "ColIndex\tRowIndex\tValue", "# column, row, entry", "Spalte;Zeile;Wert"])(
  "the headings %j put the column first",
  async (headings) => {
    expect(await matrix(`${headings}\n0 0 1.5\n2 1 4`)).toBe("1.5,0,0;0,0,4");
  },
);

test.each([
  "col,row,value\n-,-,N/m\n0,0,1.5\n2,1,4",
  "data\tcol\trow\t\n1.5\t0\t0\t7\n4\t2\t1\t3",
  "col,row,\n0,0,1.5\n2,1,4",
  '"0","1","2"\n"0","0","1.5"\n"1","2","4.0"',
  ',V1,V2,V3\n1,"1,5",0,0\n2,0,0,4',
])("the matrix that a spreadsheet has saved as %j", async (text) => {
  expect(await matrix(text)).toBe("1.5,0,0;0,0,4");
});

test("a vector that is one value too long does not lose a leading zero", async () => {
  for (const text of ["0.0\n1.5\n2.5", "0\n1.5\n2"]) expect((await refusal(columns(text, 2))).option).toBe("header");
});

test("a title that may hold the first row is not skipped unasked", async () => {
  const text = "The entries are: 1 1 2.5\n1 2 1\n2 2 3";
  expect(await refusal(matrix(text))).toMatchObject({ line: 1, option: "header" });
  expect(await matrix(text, {}, { header: true })).toBe("0,1;0,3");
});

test("the notes say what was skipped, and how the rest was read", async () => {
  const file = await open("Stiffness\n\tcol\trow\tdata\n0\t0\t0\t1.5\n1\t2\t1\t4\n");
  expect(file.notes).toEqual([]);
  await file.matrix();
  expect(file.notes).toEqual([
    'Skipped line 1, "Stiffness" and 1 more line of text.',
    "Skipped the column that numbers the rows.",
    "Read 2 triplets (column, row, value) with indices from 0. The largest indices give the size.",
  ]);
});

test("reading reports its progress", async () => {
  const fractions = [];
  await readVector(bytes("0.25\n".repeat(200_000)), { onProgress: (fraction) => fractions.push(fraction) });
  expect(fractions.length).toBeGreaterThan(3);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect(fractions.at(-1)).toBe(1);
});

test("the new options are checked", async () => {
  for (const argument of ["header", "rowLabels", "onProgress"]) {
    await expect(readMatrix(bytes("1"), { [argument]: "yes" })).rejects.toMatchObject({ name: "InputError", argument });
  }
  await expect(matrix("1", { size: -1 })).rejects.toMatchObject({ argument: "size" });
});

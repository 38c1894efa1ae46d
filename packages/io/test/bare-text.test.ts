import { openBytes, readMatrix, readVector } from "@spal/io";
import { expect, test } from "vitest";
import { bytes, refusal } from "./support";

const matrix = async (text, options?) => (await readMatrix(bytes(text), options)).toDense().join(";");
const columns = async (text, length?, options?) =>
  (await (await openBytes(bytes(text), options)).columns({ length })).join(";");

test.each([
  "1 1 1.5\n2 3 4",
  "0 0 1.5\n1 2 4",
  "2 3 2\n1 1 1.5\n2 3 4",
  "2 3 2\n0 0 1.5\n1 2 4",
  "2 3\n1 1 1.5\n2 2 0\n2 3 4",
  "2\n1 1 1.5\n2 3 4",
  "1.0e+00 1.0e+00 1.5e+00\n2.0e+00 3.0e+00 4.0e+00",
  "# triplets\n1,1,1.5\n2,3,4\n",
  "row,col,value\n0,0,1.5\n1,2,4",
  "value,column,row\n1.5,0,0\n4,2,1",
  ",row,col,value\n0,0,0,1.5\n1,1,2,4",
  'Stiffness matrix\n\n"i";"j";"x"\n1;1;1,5\n;;\n2;3;4;',
  '"1","1","1,5"\n"2","3","4"',
  "1\t1\t1,5\n2\t3\t4",
  "1.5 0 0\n0 0 4",
  "2 3\n1.5 0 0\n0 0 4",
  "[[1.5, 0, 0],\n [0, 0, 4]]",
  ",0,1,2\n0,1.5,0,0\n1,0,0,4",
])("the matrix in %j", async (text) => {
  expect(await matrix(text)).toBe("1.5,0,0;0,0,4");
});

test.each([
  "1.5\n-2\n0",
  "1.5 -2 0",
  "1.5, -2, 0",
  "3\n1.5\n-2\n0",
  "3 1.5 -2 0",
  "3\n1.5 -2 0",
  "3\n1.5 -2\n0",
  "3 1\n1.5\n-2\n0",
  "1,5\n-2\n0",
  "3\n1,5\n-2,00\n0,0",
  "1,50E+00\n-2,00E+00\n0,00E+00",
  "1,5;-2;0",
  "1.5\n−2\n0",
  "rhs\n1.5\n-2\n0",
  '"","x"\n"1",1.5\n"2",-2\n"3",0',
  ",0\n0,1.5\n1,-2\n2,0",
  "Vec Object: 1 MPI process\n  type: seq\n1.5\n-2.\n0.",
  "1 1 1.5\n2 1 -2",
  "3 1 2\n0 0 1.5\n1 0 -2",
  "[1.5, -2, 0]",
])("the vector in %j", async (text) => {
  expect(await columns(text, 3)).toBe("1.5,-2,0");
});

test("the known length tells a count from a value", async () => {
  expect(await columns("2\n5\n7", 2)).toBe("5,7");
  expect(await columns("2\n5\n7", 3)).toBe("2,5,7");
  expect(await columns("2\n5\n7")).toBe("2,5,7");
  expect(await readVector(bytes(`12\n${"0.5\n".repeat(12)}`))).toHaveLength(12);
});

test("columns, and a vector that is wrapped over lines", async () => {
  expect(await columns("1 2 3\n4 5 6", 2)).toBe("1,4;2,5;3,6");
  expect(await columns("1 1 1\n2 2 2\n3 3 3\n4 4 4", 4)).toBe("1,2,3,4;1,2,3,4;1,2,3,4");
  expect(await columns("3 2\n1 2\n3 4\n5 6", 3)).toBe("1,3,5;2,4,6");
  expect(await columns("1 2 3\n4 5 6\n7", 7)).toBe("1,2,3,4,5,6,7");
  expect(await columns("1 2 3\n4", 4)).toBe("1,2,3,4");
  expect(await columns("1,234.5 2\n1,000,000 3", 2)).toBe("1234.5,1000000;2,3");
  expect(await columns("1.234,5;2\n1 000;3", 2)).toBe("1234.5,1000;2,3");
});

test("a line may be longer than a chunk", async () => {
  const vector = await readVector(bytes(Array.from({ length: 100_000 }, (_, k) => k + 0.5).join(" ")));
  expect(vector.length).toBe(100_000);
  expect(vector.every((value, k) => value === k + 0.5)).toBe(true);
});

test("a long run of digits is refused without backtracking through it", async () => {
  expect((await refusal(readVector(bytes(`${"1".repeat(500_000)}x`)))).reason).toMatch(/not a number/);
});

test("an unclear index base is left to the option", async () => {
  for (const text of ["3 3 1\n1 2 5", "2 2 5\n3 3 6.5"]) {
    expect((await refusal(readMatrix(bytes(text)))).option).toBe("indexBase");
  }
  expect(await matrix("3 3 1\n1 2 5", { indexBase: 0 })).toBe("0,0,0;0,0,5;0,0,0");
  expect(await matrix("3 3 1\n1 2 5", { indexBase: 1 })).toBe("0,5,0;0,0,0;0,0,0");
});

test("three lines of three whole numbers are left to the option", async () => {
  const text = "1 1 2\n2 2 3\n1 2 4";
  expect((await refusal(readMatrix(bytes(text)))).option).toBe("layout");
  expect(await matrix(text, { layout: "triplets" })).toBe("2,4;0,3");
  expect(await matrix(text, { layout: "dense" })).toBe("1,1,2;2,2,3;1,2,4");
});

test("a full row of triplets may also be three right-hand sides", async () => {
  const text = "1 1 0.5\n1 2 4";
  expect((await refusal(columns(text, 2))).option).toBe("layout");
  expect(await columns(text, 2, { layout: "triplets" })).toBe("0.5,4");
  expect(await columns(text, 2, { layout: "dense" })).toBe("1,1;1,2;0.5,4");
});

test("a comma between whole numbers is left to the option", async () => {
  const text = "1,5\n2,25";
  expect(await refusal(readVector(bytes(text)))).toMatchObject({ line: 1, option: "decimalMark" });
  expect(await columns(text, 2, { decimalMark: "," })).toBe("1.5,2.25");
  expect(await columns(text, 2, { decimalMark: "." })).toBe("1,2;5,25");
  expect(await columns("1,5\n2,-25", 2)).toBe("1,2;5,-25");
});

test.each([
  ["3 3 5\n1 1 1.5\n2 2 1\n3 3 2", /size line with 5 entries, but 3 follow/],
  ["2 3\n1 1 1.5\n2 3 4", /2 triplets or a dense 2×3 matrix/],
  ["2 2 2\n0 0 1\n2 2 1", /outside a 2×2 matrix/],
  ["1 1 1\n2000000000 1 1", /limit/],
  ["1.5 2\n3 4\n5", /1 number, but earlier lines have 2/],
  ["1.5,,2\n3,4,5", /empty/],
  ["x 1 2.5\n1 1 1", /"x" is not a number/],
  ["row,col,value\n1,1,\n2,1,", /headings announce/],
  ["missing,1\n2.5,3", /"missing" is not a number/],
  ["\x1b[1m%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 5", /banner/],
  ["nan\n1\n2", /finite/],
  ["1\n#N/A\n2", /#N\/A/],
  ["(1+2j)\n(3+0j)", /complex/],
  ["Dear reader,\nthis is prose.", /not recognised/],
  ["<!DOCTYPE html>\n<p>404</p>", /web page/],
  ["BZh91AY&SY", /bzip2/],
  ["\0\x01\x02\x03\0\0", /binary/],
  ["", /empty/],
])("refuses %j", async (text, reason) => {
  expect((await refusal(readMatrix(bytes(text)))).reason).toMatch(reason);
});

test("an unknown or invalid option is an error", async () => {
  await expect(readMatrix(bytes("1"), { base: 0 })).rejects.toMatchObject({ name: "InputError", argument: "base" });
  await expect(readMatrix(bytes("1"), { indexBase: 2 })).rejects.toMatchObject({ argument: "indexBase" });
  await expect(readMatrix("1 1 1")).rejects.toMatchObject({ argument: "bytes" });
});

test("three numbers on a line do not pass for a vector of another length", async () => {
  const read = (text) => readVector(bytes(text), { length: 4 });
  for (const text of ["1 2 3", "1 1 1\n"]) await expect(read(text)).rejects.toThrow(/length 4 is needed.*length 3/);
  for (const head of ["4 1 1", "row col value"]) expect([...(await read(`${head}\n2 1 3\n`))]).toEqual([0, 3, 0, 0]);
});

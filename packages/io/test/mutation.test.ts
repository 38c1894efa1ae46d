import { gunzipSync, gzipSync } from "node:zlib";
import { FileError, openBytes } from "@spal/io";
import { expect, test } from "vitest";
import { random } from "../../../test/random";
import { bytes, fixture, HARWELL_BOEING, MATRIX_MARKET, PETSC_SYSTEM, petsc } from "./support";

const ROUNDS = Number(process.env.SPAL_MUTATIONS ?? 250);

const FIXTURES = "v4.mat v6.mat v7.mat v73.mat octave.txt arrays.npz csc.npz coo.npz dia.npz bsr.npz rows.npy".split(
  " ",
);
const PRINTED = [
  "eigen.txt",
  "freefem-coo.txt",
  "freefem-morse.txt",
  "hypre-b.00000",
  "octave-display.txt",
  "pandas-dense.csv",
  "pandas-sorted.tsv",
  "petsc-2-aij-default.txt",
  "petsc-2-aij-matlab.txt",
  "r-symmetric.txt",
];
const SAMPLES = {
  ...Object.fromEntries(FIXTURES.map((name) => [name, fixture(name)])),
  "Matrix Market": bytes(MATRIX_MARKET),
  "Matrix Market array": bytes("%%MatrixMarket matrix array real symmetric\n2 2\n1.5\n2\n3\n"),
  gzip: gzipSync(MATRIX_MARKET),
  "Harwell-Boeing": bytes(HARWELL_BOEING),
  elements: bytes("Title\n9 1 1 1 1\nPSE 3 2 4 0\n(3I2) (4I2) (6I2)\nM 1 0\n 1 3 5\n 1 2 2 3\n 1 2 3 4\n"),
  supplement: bytes("Title\nrhsrs CASE     r 2 1 1\n(2I2) (2I2) (2F4.1)\n 1 2\n 2\n 1.5\n"),
  triplets: bytes("3 3 3\n0 0 1.5\n1 2 -2\n2 1 4e3\n"),
  CSV: bytes('a;b\n"1,5";2\n3;4,25\n'),
  PETSc: petsc(PETSC_SYSTEM),
  ...Object.fromEntries(PRINTED.map((name) => [name, fixture(`printed/${name}`)])),
  hypre: Buffer.concat([fixture("printed/hypre-A.00000"), fixture("printed/hypre-A.00001")]),
  tar: gunzipSync(fixture("printed/collection.tar.gz")),
  script: bytes("i = [1 2]; n = 3;\nK = sparse(i, [1, 3], [1.5 ...\n4], 2, n)';\nb = np.array([[1], [2]])\n"),
  JSON: bytes('{"K":{"mathjs":"SparseMatrix","values":[1.5,4],"index":[0,1],"ptr":[0,1,2],"size":[2,2]},"b":[1,2]}'),
  "Fortran groups": bytes("Title\n4 1 1 2\nRUA 3 1 3 0\n(2(I1,1X)) (3I1) (1X,2(F4.1))\n1 4\n123\n -1.5-2.5\n-3.5\n"),
  "skew array": bytes("%%MatrixMarket matrix array real skew-symmetric\n2 2\n0\n2\n0\n"),
};

const WORDS = ["2000000000", "1e12", "-1", "0", "99999", "\n", ",", ";", '"', " ", ".", "e", "#", "(", "NaN"].map(
  bytes,
);
const INTEGERS = [0, 1, -1, 255, 65535, 2 ** 31 - 2, 2e9, 1e6];

function mutate(original, next) {
  const below = (limit) => Math.floor(next() * limit);
  const content = Buffer.from(original);
  const at = below(content.length);
  const splice = (middle, removed) => Buffer.concat([content.subarray(0, at), middle, content.subarray(at + removed)]);
  const kind = below(7);
  if (kind === 0) return content.subarray(0, at);
  if (kind === 1) return splice(WORDS[below(WORDS.length)], below(3));
  if (kind === 2) return splice(content.subarray(below(content.length)).subarray(0, below(16)), below(16));
  if (kind === 3) content[at] = below(256);
  else if (kind === 4 || at + 4 > content.length) content[at] ^= 1 << below(8);
  else content[kind === 5 ? "writeInt32LE" : "writeInt32BE"](INTEGERS[below(INTEGERS.length)], at - (at % 4));
  return content;
}

test.each(Object.entries(SAMPLES))("mutations of %s end in a value or a FileError", async (name, original) => {
  const next = random(name.length + original.length);
  const outcomes = { values: 0, refusals: 0 };
  const refused = (error) => {
    if (!(error instanceof FileError)) throw error;
    outcomes.refusals++;
  };
  const accepted = (arrays) => {
    expect(arrays.every((array) => array.every(Number.isFinite))).toBe(true);
    outcomes.values++;
  };
  for (let round = 0; round < ROUNDS; round++) {
    const once = mutate(original, next);
    const file = await openBytes(round % 3 ? once : mutate(once, next)).catch(refused);
    for (const { name: variable } of file?.variables ?? []) {
      await file.matrix({ variable }).then(({ value }) => accepted([value]), refused);
      await file.columns({ variable }).then(accepted, refused);
    }
  }
  expect(outcomes.values).toBeGreaterThan(0);
  expect(outcomes.refusals).toBeGreaterThan(0);
  expect(process.resourceUsage().maxRSS * 1024).toBeLessThan(2 ** 30);
  // No damage may outlast its file.
  expect((await openBytes(original)).variables.length).toBeGreaterThan(0);
});

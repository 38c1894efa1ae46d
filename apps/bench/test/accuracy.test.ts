import { expect, test } from "vitest";
import { askSpal } from "../src/accuracy/answers";
import { solveByDenseLu, solveExactly } from "../src/accuracy/dense";
import { specimen } from "../src/accuracy/specimens";
import { countsOf, tally } from "../src/accuracy/tally";

test("the exact elimination is right where double precision is not", () => {
  // Pascal's matrix of order 19 has a condition number of 1e20, and these sums are exact.
  const K = [new Array(19).fill(1)];
  while (K.length < 19) K.push(K.at(-1).map((_, j, row) => row.slice(0, j + 1).reduce((a, b) => a + b)));
  const z = K.map((_, i) => 1 + (i % 3));
  const b = K.map((row) => row.reduce((sum, entry, j) => sum + entry * z[j], 0));
  expect(solveExactly(K, b)).toEqual(z);
  expect(solveByDenseLu(K, b)).not.toEqual(z);
});

test("a wrong answer is counted as one", () => {
  const regular = specimen(5);
  const answer = { verdict: "solved", z: regular.b.map(() => 0), estimate: 1e-12 };
  expect(countsOf(regular, answer)).toEqual(expect.arrayContaining(["wrong", "understated"]));
});

test("on 600 hard systems the default solve is as accurate as LU, knows its error, and gives true verdicts", () => {
  const specimens = Array.from({ length: 600 }, (_, seed) => specimen(seed));
  const counts = tally(specimens, specimens.map(askSpal));
  expect(counts).toMatchObject({ understated: 0, missed: 0, worse: 0, falselyInconsistent: 0, falselySolved: 0 });
  expect(counts.luSolves).toBeGreaterThan(150);
  expect(counts.recognised).toBeGreaterThan(0.98 * counts.contradictory);
});

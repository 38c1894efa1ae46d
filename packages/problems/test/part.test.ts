import { CsrMatrix } from "@spal/kernels";
import { expect, test } from "vitest";
import { generatePart, generateProblem } from "../src";

const options = { level: 3, viscosity: 0.05 };
const { G, B, f, g } = generateProblem("cavity3d", options);
const whole = CsrMatrix.fromBlocks([
  [G, B],
  [B.negatedTranspose(), null],
]);
const largest = (values) => values.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);

test.each([1, 2, 5, 12])("%i parts make up cavity3d", (parts) => {
  const pieces = Array.from({ length: parts }, (_, part) => generatePart("cavity3d", { ...options, part, parts }));
  const unknowns = pieces.flatMap((piece) => [...piece.unknowns]);
  expect(unknowns.toSorted((i, j) => i - j)).toEqual(Array.from({ length: whole.rows }, (_, i) => i));

  const K = CsrMatrix.fromBlocks(pieces.map((piece) => [piece.K]));
  expect(K.entries).toBe(whole.entries);
  expect(largest(K.add(whole.submatrix(unknowns, unknowns), -1).value)).toBeLessThan(1e-15);
  const b = [...f, ...g];
  expect(largest(pieces.flatMap((piece) => [...piece.b]).map((entry, i) => entry - b[unknowns[i]]))).toBeLessThan(
    1e-15,
  );
  const multipliers = pieces.flatMap((piece) => [...piece.multipliers]);
  expect(multipliers).toEqual(unknowns.flatMap((unknown, i) => (unknown >= G.rows ? i : [])));
  expect(pieces[0]).toMatchObject({ n: G.rows, m: B.columns });
});

test("what cannot be generated in parts is refused", () => {
  expect(() => generatePart("cavity", { ...options, part: 0, parts: 2 })).toThrow(/only cavity3d/i);
  expect(() => generatePart("cavity3d", { ...options, part: 2, parts: 2 })).toThrow(/part must be/);
  expect(() => generatePart("cavity3d", { ...options, level: 7, part: 0, parts: 2 })).toThrow(/at least 4 parts/);
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { sample } from "../src/paper/measure";
import { geometricMean, median, pairedRatio, performanceProfile, spread } from "../src/statistics";

test("medians and quartiles interpolate, in numeric order", () => {
  expect(median([10, 9, 100])).toBe(10);
  expect(spread([4, 1, 3, 2])).toEqual({ low: 1.75, median: 2.5, high: 3.25 });
  expect(median([])).toBeNaN();
  expect(geometricMean([0.25, 1, 32])).toBeCloseTo(2, 12);
});

test("a paired ratio does not depend on the speed of the machine in each round", () => {
  const speeds = fc.array(fc.double({ min: 0.01, max: 100, noNaN: true }), { minLength: 1 });
  const property = fc.property(speeds, (rounds) => {
    const { low, high } = pairedRatio([...rounds.map((speed) => [0.7 * speed, speed]), [5, undefined]]);
    expect(low).toBeCloseTo(0.7, 12);
    expect(high).toBeCloseTo(0.7, 12);
  });
  fc.assert(property, { seed: 1 });
});

test("a profile counts a failure as never solved", () => {
  const problems = [{ a: 1, b: 4 }, { a: 6, b: 3 }, { a: 1 }, { a: 2 }].map((times) => new Map(Object.entries(times)));
  const points = performanceProfile(problems, ["a", "b"]).map(({ solver, factor, share }) => [solver, factor, share]);
  expect(points).toEqual([
    ["a", 1, 0.75],
    ["a", 2, 1],
    ["a", 5, 1],
    ["b", 1, 0.25],
    ["b", 4, 0.5],
    ["b", 5, 0.5],
  ]);
});

test("a sampled history keeps both ends, and nothing that a logarithmic axis cannot show", () => {
  const points = sample(Array.from({ length: 1e4 }, (_, k) => 1 / (k + 1)));
  expect([points.length, points[0], points.at(-1)]).toEqual([150, [0, 1], [9999, 1e-4]]);
  expect(sample([1, Number.NaN, Infinity, 0])).toEqual([[0, 1]]);
});

import { portable } from "@spal/kernels";
import fc from "fast-check";
import { expect, test } from "vitest";

test("the portable logarithm and exponential agree with the engine's over the whole range", () => {
  fc.assert(
    fc.property(fc.integer({ min: -700e6, max: 700e6 }), (scaled) => {
      const x = scaled / 1e6;
      expect(portable.exp(x) / Math.exp(x)).toBeCloseTo(1, 12);
      expect(portable.log(Math.exp(x))).toBeCloseTo(x, 12);
    }),
    { seed: 11, numRuns: 500 },
  );
  expect([0, 1, Infinity].map(portable.log)).toEqual([-Infinity, 0, Infinity]);
  expect([portable.power(0, 2), portable.power(0, 0), portable.power(Infinity, 0.5)]).toEqual([0, 1, Infinity]);
});

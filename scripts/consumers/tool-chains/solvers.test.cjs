// Run by Jest with no configuration, which gives each file a realm of its own and cannot require an ES module.
const { CsrMatrix, InputError, innerGmres, solve, solveAsync } = require("@spal/solvers");
const { checkInnerSolver } = require("@spal/solvers/conformance");
const math = require("mathjs/lib/browser/math.js");

const G = [
  [4, 1],
  [-1, 3],
];
const system = { G: CsrMatrix.from(G), B: CsrMatrix.from([[1], [2]]), f: [9, 11], g: [-5] };
const error = ({ x, y }) => Math.hypot(x[0] - 1, x[1] - 2, y[0] - 3);

test.each([solve, solveAsync])("%p", async (call) => {
  expect(error(await call(system))).toBeLessThan(1e-7);
  await expect(async () => call({ ...system, f: [9] })).rejects.toBeInstanceOf(InputError);
});

test.each([math.matrix, math.sparse])("a matrix of math.js, %#", async (convert) => {
  const converted = { ...system, G: convert(G), B: convert([[1], [2]]) };
  for (const call of [solve, solveAsync]) expect(error(await call(converted))).toBeLessThan(1e-7);
});

test("the entry points share one heap", () => {
  expect(checkInnerSolver(innerGmres()).failures).toEqual([]);
});

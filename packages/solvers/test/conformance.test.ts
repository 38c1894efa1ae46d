import { heap } from "@spal/kernels/wasm";
import { barzilaiBorwein, factorization, InputError, op, SpalError } from "@spal/solvers";
import { ConformanceError, checkInnerSolver, conformanceChecks } from "@spal/solvers/conformance";
import { describe, expect, test } from "vitest";

describe.each([
  ["BB2", barzilaiBorwein()],
  ["the minimal gradient method", barzilaiBorwein({ stepRule: "minimal-gradient" })],
  ["a factorization", factorization()],
  ["a factorization in single precision", factorization({ precision: "single" })],
])("%s", (_, inner) => {
  for (const { name, run } of conformanceChecks(inner)) test(name, run);
});

/** A sound solver with some of its parts replaced. */
function altered(change, base = barzilaiBorwein()) {
  const bind = (splitting) => {
    const psi = base.bind(splitting);
    return { ...psi, ...change(psi, splitting) };
  };
  return { name: "broken", bind };
}
const withTask = (change) => altered((psi) => ({ solve: (task) => psi.solve({ ...task, ...change(task) }) }));
const afterwards = (change) =>
  altered((psi, splitting) => ({
    solve(task) {
      const report = psi.solve(task);
      return { ...report, ...change(report, task, splitting) };
    },
  }));

const FIRST = "meets δ and reports truly, with an unsymmetric G";
const negate = (space, v) => void space.run(op.scale(v, -1, v));
let bindings = 0;

test.each([
  ["has no name", { ...barzilaiBorwein(), name: "" }, "has a name", /needs a name/],
  ["binds to nothing", { name: "empty", bind: () => ({}) }, FIRST, /method solve/],
  ["returns no report", altered((psi) => ({ solve: (task) => void psi.solve(task) })), FIRST, /must return/],
  ["stops short of δ", withTask(({ delta }) => ({ delta: Math.sqrt(delta) })), FIRST, /but δ is/],
  ["flatters its accuracy", afterwards(() => ({ accuracy: 0 })), FIRST, /reported an accuracy/],
  ["returns −d", afterwards((_, { d }, { space }) => negate(space, d)), FIRST, /reported an accuracy/],
  ["returns Md − r", afterwards(({ residual }, _, { space }) => negate(space, residual)), FIRST, /not r − Md/],
  ["overwrites r", afterwards((_, { r }, { space }) => negate(space, r)), FIRST, /must not change r/],
  ["leaves a NaN", afterwards((_, { d }) => void d.view().fill(Number.NaN, 0, 1)), FIRST, /finite/],
  ["hides its steps", afterwards(() => ({ steps: 1 })), FIRST, /called task.step/],
  ["changes ω", afterwards((_, __, splitting) => splitting.setOmega(7)), FIRST, /must not change ω/],
  ["misreports ‖r − Kd‖", withTask(({ step }) => ({ step: (norm) => step(norm / 2) })), FIRST, /was told/],
  ["runs on", withTask(({ step }) => ({ step: (norm) => step(norm) || true })), "stops", /answered false/],
  [
    "knows only the 2-norm",
    withTask(({ rNorm }) => ({ accuracy: (_, twoNorm) => twoNorm / rNorm })),
    "measures δ",
    /norm of task.accuracy/,
  ],
  [
    "takes a small ω for zero",
    altered((psi, { omega }) => ({ solve: (task) => (omega < 1e-14 ? { steps: 1 } : psi.solve(task)) })),
    "has no absolute",
    /for M times/,
  ],
  ["never forgets", altered(() => ({ reset: undefined })), "forgets", /After reset/],
  [
    "keeps state in its module",
    altered((psi) => {
      bindings++;
      return { solve: (task) => psi.solve({ ...task, delta: task.delta / 10 ** (bindings % 3) }) };
    }),
    "keeps its bindings",
    /Another binding/,
  ],
  [
    "looks at the threads",
    altered((psi, { space }) => ({ solve: (task) => psi.solve({ ...task, delta: task.delta ** space.threads }) })),
    "gives the same bits",
    /threads/,
  ],
  [
    "wrongly claims to follow ω",
    altered((psi) => {
      const solve = (task) => psi.solve({ ...task, step: () => task.step() && false });
      return { solve, followsOmega: true };
    }, factorization()),
    "follows ω",
    /ω changed|broke down/,
  ],
  ["ignores an update", altered(() => ({ update() {} })), "moves to new values", /released|disposed/],
  [
    "trips over operators",
    altered((_, splitting) => ({ entries: splitting.matrix().entries })),
    "takes operators",
    /InputError/,
  ],
  ["allocates in each call", afterwards((_, __, { space }) => void space.vector()), "frees", /grows/],
  ["keeps its factor", altered(() => ({ dispose() {} }), factorization()), "frees", /after dispose/],
])("the suite catches a solver that %s", (_, inner, checkName, message) => {
  const { run } = conformanceChecks(inner).find(({ name }) => name.startsWith(checkName));
  expect(run).toThrow(message);
  expect(run).toThrow(checkName === "moves to new values" ? SpalError : ConformanceError);
});

test("without a test runner, the failures are listed and nothing is left in memory", () => {
  expect(checkInnerSolver(barzilaiBorwein())).toEqual({ passed: true, failures: [] });
  const before = heap.bytesInUse;
  expect(checkInnerSolver(altered(() => ({ reset: undefined })))).toEqual({
    passed: false,
    failures: [{ name: "forgets its state on reset", message: expect.stringContaining("After reset") }],
  });
  expect(checkInnerSolver(altered(() => JSON.parse("{"))).passed).toBe(false);
  expect(checkInnerSolver(undefined).passed).toBe(false);
  expect(heap.bytesInUse).toBe(before);
});

test("a solver of limited accuracy is held to the δ that it offers", () => {
  const rough = withTask(({ delta }) => ({ delta: Math.max(delta, 0.01) }));
  expect(checkInnerSolver(rough).passed).toBe(false);
  expect(checkInnerSolver(rough, { delta: 0.01 }).failures).toEqual([]);
  expect(() => checkInnerSolver(rough, { delta: 1 })).toThrow(InputError);
});

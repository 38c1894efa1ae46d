import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";
import { distance, readColumns, refusal, spal, spalJson, spawnSpal, useScratchFolder, writeSystem, Z } from "./helpers";

useScratchFolder();

const SOLVE = "solve K.mtx --rhs b.mtx --method inexact";

/** Minimal residual steps in plain JavaScript, which import nothing. */
const SOLVER = `{
  name: "mine",
  bind({ space, M }) {
    const [s, q] = [space.vector(), space.vector()];
    return {
      solve(task) {
        s.set(task.r.view());
        for (let steps = 1; ; steps++) {
          M.apply(s, q);
          const alpha = space.dot(s, q) / space.dot(q, q);
          task.d.set(task.d.view().map((entry, i) => entry + alpha * s.view()[i]));
          s.set(s.view().map((entry, i) => entry - alpha * q.view()[i]));
          if (!task.step() || task.accuracy(s) <= task.delta) return { steps };
        }
      },
    };
  },
}`;

it.each([
  ["mine.mjs", `export default ${SOLVER};`],
  ["./mine.mjs", `export default () => (${SOLVER});`],
  ["./odd #name.mjs", `export default async () => (${SOLVER});`],
  ["mine.cjs", `module.exports = ${SOLVER};`],
])("--inner %s solves with the module's solver (%#)", (path, source) => {
  writeSystem();
  writeFileSync(path, source);
  const { status, stdout, stderr } = spawnSpal([...SOLVE.split(" "), "--inner", path, "--out", "z.txt", "--json"]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(JSON.parse(stdout).choices.inner).toBe("mine");
  expect(distance(readColumns("z.txt")[0], Z)).toBeLessThan(1e-6);
});

it("takes the example, which shares the command's vectors", () => {
  writeSystem();
  const example = fileURLToPath(new URL("../../../examples/gcr/dist/index.js", import.meta.url));
  // A copy elsewhere gets the command's packages, also where others are installed beside it.
  copyFileSync(example, "copy.mjs");
  mkdirSync("node_modules/@spal/solvers", { recursive: true });
  writeFileSync("node_modules/@spal/solvers/index.js", "throw new Error('A second copy was loaded.');");
  for (const path of [example, "copy.mjs"]) {
    const { stdout } = spawnSpal([...SOLVE.split(" "), "--inner", path, "--json"]);
    expect(JSON.parse(stdout)).toMatchObject({ converged: true, choices: { inner: "gcr(4)" } });
  }
});

it.each([
  ["export default {", /could not be loaded: SyntaxError/],
  ["import 'no-such-package';", /could not be loaded.*no-such-package/],
  [`export const solver = ${SOLVER};`, /has no default export/],
  ["export default 7;", /must be an inner solver \{ name, bind \}/],
  ["export default () => function named() {};", /must be an inner solver/],
  ["export default () => { throw new Error('No.'); };", /failed in its default export: Error: No/],
  ["export default { name: 'x', bind() {} };", /bind must return \{ solve \}/],
  ["export default { name: 'x', bind: () => ({ solve: () => null.d }) };", /failed in solve: TypeError.*mine.mjs:1/],
  ["export default { name: 'x', bind: () => ({ solve() {} }) };", /solve returns \{ steps \}/],
])("refuses the module %s", (source, message) => {
  writeSystem();
  writeFileSync("mine.mjs", source);
  const { status, stderr } = spawnSpal(`${SOLVE} --inner ./mine.mjs`);
  expect(status).toBe(2);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/internal error/);
});

it.each([
  [`${SOLVE} --inner ./none.js`, /--inner .\/none.js: There is no such file/],
  [`${SOLVE} --inner ./`, /There is no such file/],
  [`${SOLVE} --inner constructor`, /bb2, .*or a path such as/],
  [`${SOLVE} --inner ./none.js --precision single`, /--precision does not apply/],
  ["solve K.mtx --inner ./none.js", /--inner does not apply to --method auto/],
])("refuses %s", async (line, message) => {
  writeSystem();
  expect(await refusal(line)).toMatch(message);
});

it("reports an automatic ω and δ", async () => {
  writeSystem();
  const { choices } = await spalJson(`${SOLVE} --omega 0.001 --delta auto`);
  expect(choices.omega).toBe(0.001);
  expect(choices.delta).toBeGreaterThan(0);
  expect((await spal(SOLVE)).stdout).toMatch(/ω = \S+ \(automatic, from \S+\), δ = \S+ \(automatic\)/);
});

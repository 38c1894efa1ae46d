// The packages as a user gets them: in the node_modules of a Vite project that has no configuration.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, realpathSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { saddleResidual } from "../linear-algebra";
import { ISOLATION, load, ROOT, temporaryFolder, useChromium, vite } from "./support";

const open = useChromium();
const root = temporaryFolder();
const project = { root, configFile: false, logLevel: "error" };

/** Copies, since Vite takes a linked package for source code and does not pre-bundle it. */
function install() {
  cpSync(join(ROOT, "test/browser/project"), root, { recursive: true });
  writeFileSync(join(root, "package.json"), '{ "type": "module" }');
  for (const name of ["kernels", "core", "factor", "krylov", "solvers", "problems", "io"]) {
    for (const part of ["package.json", "dist"]) {
      cpSync(join(ROOT, "packages", name, part), join(root, "node_modules/@spal", name, part), { recursive: true });
    }
  }
  for (const name of ["fflate", "h5wasm"]) {
    const from = realpathSync(join(ROOT, "packages/io/node_modules", name));
    cpSync(from, join(root, "node_modules", name), { recursive: true });
  }
}

/** Runs in Node and in the page alike. The first case is large enough for threads. */
async function solveCases(solveName, spal = globalThis.spal) {
  const cases = [
    ["cavity", 6, {}],
    ["step", 3, { method: "spal", omega: 0.01 }],
    ["step", 3, { method: "uzawa", gamma: 0.01 }],
    ["cavity", 4, { method: "spalbb", omega: 0.01 }],
    ["cavity3d", 2, {}],
    ["stokes-darcy", 2, { method: "gmres" }],
    ["obstacle", 4, { method: "bicgstab" }],
  ];
  const hash = async (array) => new Uint8Array(await crypto.subtle.digest("SHA-256", array)).join();
  const outcomes = {};
  for (const [name, level, options] of cases) {
    const problem = spal.generateProblem(name, {
      level,
      viscosity: 0.05,
      ...(name === "cavity" && { picardSteps: 1 }),
    });
    const { x, y, history, reason } = await spal[solveName](problem, { ...options, threads: 2, maxIterations: 500 });
    const hashes = await Promise.all([problem.G.value, x, y, history].map(hash));
    outcomes[`${name} ${JSON.stringify(options)}`] = [reason, ...hashes];
  }
  return outcomes;
}

const inNode = { ...load("@spal/solvers"), ...load("@spal/problems") };
let expected = {};
beforeAll(async () => {
  install();
  await vite.build(project);
  expected = await solveCases("solve", inNode);
});

const SERVERS = {
  "the dev server": async (headers) => (await vite.createServer({ ...project, server: { port: 0, headers } })).listen(),
  "a production build": (headers) => vite.preview({ ...project, preview: { port: 0, headers } }),
};

async function openProject(server) {
  const page = await open(server);
  await page.waitForFunction(() => globalThis.spal);
  return page;
}

describe.each(Object.keys(SERVERS))("under %s", (kind) => {
  describe.each([
    ["with", true],
    ["without", false],
  ])("%s isolation", (_, isolated) => {
    let server = null;
    beforeAll(async () => {
      server = await SERVERS[kind](isolated ? ISOLATION : {});
    });
    afterAll(() => server.close());

    test("solve and solveAsync give the bits of Node", async () => {
      const page = await openProject(server);
      expect(await page.evaluate(() => crossOriginIsolated)).toBe(isolated);
      expect(await page.evaluate(solveCases, "solve")).toEqual(expected);
      expect(await page.evaluate(solveCases, "solveAsync")).toEqual(expected);
      if (kind === "the dev server")
        expect(existsSync(join(root, "node_modules/.vite/deps/@spal_solvers.js"))).toBe(true);
    });

    test("with an adaptive ω and preconditioners, solve and solveAsync give the bits of Node too", async () => {
      const page = await openProject(server);
      const pairs = await page.evaluate(async () => {
        const { generateProblem, solve, solveAsync } = globalThis.spal;
        const problem = generateProblem("cavity", { level: 4, viscosity: 0.05 });
        const plain = ({ x, y }) => ({ x: [...x], y: [...y] });
        const both = async (options) => [solve(problem, options), await solveAsync(problem, options)].map(plain);
        const choices = [{}, { preconditioner: "incomplete-lu" }, { preconditioner: "block-triangular" }];
        return Promise.all(choices.map((choice) => both({ method: "spalbb", ...choice })));
      });
      const problem = inNode.generateProblem("cavity", { level: 4, viscosity: 0.05 });
      for (const [k, preconditioner] of [undefined, "incomplete-lu", "block-triangular"].entries()) {
        const [here, there] = pairs[k];
        const { x, y } = inNode.solve(problem, { method: "spalbb", preconditioner });
        expect([here, there]).toEqual(Array(2).fill({ x: [...x], y: [...y] }));
        expect(saddleResidual(problem, there)).toBeLessThanOrEqual(1e-8);
      }
    });

    test("files are written and read, and errors keep their class", async () => {
      const page = await openProject(server);
      const outcome = await page.evaluate(async () => {
        const { CsrMatrix, InputError, readMatrix, solveAsync, writeBytes } = globalThis.spal;
        const K = await readMatrix(await writeBytes("K.npz", CsrMatrix.fromDiagonal([2, 4])));
        const error = await solveAsync({ K, b: [1, Number.NaN] }).catch((thrown) => thrown);
        return [[...K.value], error instanceof InputError, error.argument, error.index];
      });
      expect(outcome).toEqual([[2, 4], true, "b", 1]);
    });
  });
});

describe("the threads of solveAsync", () => {
  let server = null;
  beforeAll(async () => {
    server = await SERVERS["a production build"](ISOLATION);
  });
  afterAll(() => server.close());

  const generate = () => {
    globalThis.problem = globalThis.spal.generateProblem("cavity3d", { level: 4, viscosity: 0.05, threads: 1 });
  };

  test("a worker takes part in the first solve that is large enough", async () => {
    const page = await openProject(server);
    await page.evaluate(generate);
    // A worker of the pool instantiates a module only when it has taken a job. This makes it say so.
    await page.route("**/assets/worker-*.js", async (route) => {
      const spy = `WebAssembly.Instance = new Proxy(WebAssembly.Instance, { construct(Instance, parts) {
        new BroadcastChannel("jobs").postMessage(0); return new Instance(...parts); } });`;
      const prelude = `Blob = class extends Blob {
        constructor(parts, options) { super([${JSON.stringify(spy)}, ...parts], options); } };`;
      const response = await route.fetch();
      await route.fulfill({ response, body: prelude + (await response.text()) });
    });
    const { x, y } = await page.evaluate(async () => {
      globalThis.channel = Object.assign(new BroadcastChannel("jobs"), {
        onmessage: () => Object.assign(globalThis, { joined: true }),
      });
      const { x, y } = await globalThis.spal.solveAsync(globalThis.problem, { threads: 2 });
      return { x: [...x], y: [...y] };
    });
    await expect.poll(() => page.evaluate(() => globalThis.joined)).toBe(true);
    const problem = inNode.generateProblem("cavity3d", { level: 4, viscosity: 0.05 });
    expect(saddleResidual(problem, { x, y })).toBeLessThanOrEqual(1e-8);
  });

  test("an abort ends them all, and so does a rest", async () => {
    const page = await openProject(server);
    await page.evaluate(generate);
    await page.evaluate(() => {
      globalThis.controller = new AbortController();
      const options = { method: "spalbb", omega: 1e6, tolerance: 0, threads: 2, signal: globalThis.controller.signal };
      globalThis.outcome = globalThis.spal.solveAsync(globalThis.problem, options).catch((error) => error.name);
    });
    await expect.poll(() => page.workers().length).toBe(2);
    expect(await page.evaluate(() => globalThis.controller.abort() ?? globalThis.outcome)).toBe("AbortError");
    await expect.poll(() => page.workers().length).toBe(0);

    await page.evaluate(() =>
      globalThis.spal.solveAsync(globalThis.problem, { method: "gmres", maxIterations: 5, threads: 2 }),
    );
    expect(page.workers()).toHaveLength(2);
    await expect.poll(() => page.workers().length).toBe(0);
  });

  test("a worker file that is missing is a WorkerError", async () => {
    const page = await openProject(server);
    await page.route("**/assets/worker-*.js", (route) => route.fulfill({ status: 404 }));
    const name = await page.evaluate(() => {
      const { CsrMatrix, solveAsync } = globalThis.spal;
      return solveAsync({ K: CsrMatrix.identity(1), b: [1] }).catch((error) => error.name);
    });
    expect(name).toBe("WorkerError");
  });
});

test("a page that uses only solve carries nothing of solveAsync", async () => {
  const plain = join(root, "plain");
  mkdirSync(plain);
  cpSync(join(root, "index.html"), join(plain, "index.html"));
  writeFileSync(join(plain, "main.js"), 'import { solve } from "@spal/solvers"; globalThis.solve = solve;');
  await vite.build({ ...project, root: plain });
  const assets = readdirSync(join(plain, "dist/assets"));
  expect(assets).toEqual([expect.stringMatching(/^index-/)]);
  expect(readFileSync(join(plain, "dist/assets", assets[0]), "utf8")).not.toContain("solveAsync");
});

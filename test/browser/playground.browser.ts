import { readFileSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { residualOf, saddleResidual } from "../linear-algebra";
import { load, PLAYGROUND, temporaryFolder, useChromium, vite } from "./support";

const { readVector, writeBytes } = load("@spal/io");
const { generateProblem } = load("@spal/problems");
const { CsrMatrix } = load("@spal/solvers");

const open = useChromium();
const config = { root: PLAYGROUND, logLevel: "error", build: { outDir: temporaryFolder(), emptyOutDir: true } };
let server = null;
beforeAll(async () => {
  await vite.build(config);
  server = await vite.preview({ ...config, preview: { port: 0 } });
});
afterAll(() => server.close());

const text = (page, selector) => expect.poll(() => page.textContent(selector));
const outcomes = (page) => expect.poll(() => page.locator('[data-heading="Outcome"]').allTextContents());

async function solved(page) {
  await text(page, "#status").toBe("Done: 4 of 4 converged.");
  await outcomes(page).toEqual(Array(4).fill("converged"));
  return page;
}

async function download(page, method) {
  const button = page.getByRole("button", { name: `Download the solution of ${method}` });
  const [file] = await Promise.all([page.waitForEvent("download"), button.click()]);
  return { name: file.suggestedFilename(), z: await readVector(readFileSync(await file.path())) };
}

async function drop(page, files) {
  const named = Object.entries(files).map(([name, content]) => [name, [...Buffer.from(content)]]);
  const dataTransfer = await page.evaluateHandle((entries) => {
    const holder = new DataTransfer();
    for (const [name, bytes] of entries) holder.items.add(new File([new Uint8Array(bytes)], name));
    return holder;
  }, named);
  await page.dispatchEvent("body", "drop", { dataTransfer });
}

/** The number of distinct colours on a canvas. */
const colours = (page, selector) =>
  page.$eval(selector, (canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return new Set(new Uint32Array(data.buffer)).size;
  });

const K = CsrMatrix.fromDense([
  [0, 1, 2],
  [-1, 4, 1],
  [-2, 0, 3],
]);

test("the page solves the cavity, draws its flow, and gives a solution that is right", async () => {
  const page = await solved(await open(server));
  expect(await page.evaluate(() => crossOriginIsolated)).toBe(true);
  expect(await colours(page, "#flow-canvas")).toBeGreaterThan(200);
  await page.selectOption("#format", "npy");
  const { name, z } = await download(page, "SPALBB");
  expect(name).toBe("solution.npy");
  const problem = generateProblem("cavity", { level: 5, viscosity: 0.01 });
  const n = problem.G.rows;
  expect(saddleResidual(problem, { x: z.subarray(0, n), y: z.subarray(n) })).toBeLessThanOrEqual(1e-6);
});

test("a larger ω trades inner steps for outer ones", async () => {
  const page = await solved(await open(server));
  async function work(exponent, omega) {
    await page.fill("#omega-twin", exponent);
    await text(page, "#results").toContain(`SPALBB, ω = ${omega}converged`);
    const cells = await page.locator("tr", { hasText: "SPALBB" }).locator("td").allTextContents();
    const [outer, all] = cells.slice(1).map((cell) => Number(cell.replaceAll(",", "")));
    return { outer, inner: all / outer };
  }
  const [small, large] = [await work("-4", "1e-4"), await work("-1", "0.1")];
  expect(large.outer).toBeGreaterThan(small.outer);
  expect(large.inner).toBeLessThan(small.inner);
  await page.click("#sweep");
  await text(page, "#status").toBe("Done: the sweep is complete.");
  await text(page, "#trade-off-note").toContain("Least work so far");
});

test("a run is cancelled while it generates and while it solves, and the page goes on working", async () => {
  const page = await solved(await open(server));
  await page.selectOption("#level", "8");
  await text(page, "#status").toMatch(/Stokes|Picard/);
  await page.click("#cancel");
  await text(page, "#status").toBe("Cancelled.");

  await page.fill("#omega", "-5");
  await page.getByLabel("Default").uncheck();
  await page.getByLabel("Exact SPAL").uncheck();
  await page.selectOption("#tolerance", "1e-12");
  await page.selectOption("#level", "6");
  await text(page, "#results").toMatch(/running\d/);
  await page.click("#cancel");
  await outcomes(page).toEqual(["cancelled", "cancelled"]);

  await page.selectOption("#tolerance", "1e-4");
  await page.selectOption("#level", "3");
  await outcomes(page).toEqual(["converged", "converged"]);
});

test("dropped files are solved, with or without a right-hand side, in the order of the file", async () => {
  const page = await open(server);
  const b = [1, 2, 3];
  await drop(page, { "rhs.txt": b.join("\n"), "K.mtx.gz": await writeBytes("K.mtx.gz", K) });
  await text(page, "#system").toContain("The right-hand side is from rhs.txt.");
  await text(page, "#status").toMatch(/^Done/);
  expect(residualOf(K, (await download(page, "Default")).z, b)).toBeLessThanOrEqual(1e-6);
  await drop(page, { "both.mat": await writeBytes("both.mat", { K, b }) });
  await text(page, "#system").toContain("The right-hand side is from both.mat.");
  await drop(page, { "K.npz": await writeBytes("K.npz", K) });
  await text(page, "#system").toContain("The right-hand side is K·1");
});

test("a bad file is explained, and its name stays text", async () => {
  const page = await open(server);
  const name = "<b>bold<b>.mtx";
  await page.selectOption("#problem", "file");
  const buffer = Buffer.from("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 1\n2 2 oops\n");
  await page.setInputFiles("#matrix-file", { name, mimeType: "text/plain", buffer });
  await text(page, "#error").toContain(`${name}, line 4:`);
  expect(await page.locator("#error *").count()).toBe(0);
  await drop(page, {
    "wide.mtx": await writeBytes(
      "wide.mtx",
      CsrMatrix.fromDense([
        [1, 2, 3],
        [4, 5, 6],
      ]),
    ),
  });
  await text(page, "#error").toBe("wide.mtx: K must be square, but is 2×3.");

  await drop(page, { "two.mat": await writeBytes("two.mat", { first: K, second: K }) });
  await text(page, "#error").toContain("Reading options");
  await page.click("#reading summary");
  await page.fill("#variable", "second");
  await page.press("#variable", "Enter");
  await text(page, "#status").toMatch(/^Done/);
  await text(page, "#error").toBe("");
});

test("nothing is wider than a phone, and every control has a name", async () => {
  const page = await solved(await open(server, { viewport: { width: 340, height: 700 } }));
  const overflow = () => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
  expect(await overflow()).toBe(0);
  const name = `${"long".repeat(30)}.mtx`;
  await drop(page, { [name]: await writeBytes(name, K) });
  await text(page, "#system").toContain(name);
  expect(await overflow()).toBe(0);
  const unnamed = await page.$$eval("input, select", (all) => all.filter(({ labels }) => labels.length === 0).length);
  expect(unnamed).toBe(0);
});

/** Opens the page at an address with these settings. */
const openAt = (query, options) => open({ resolvedUrls: { local: [server.resolvedUrls.local[0] + query] } }, options);

test("the address holds the settings, and values that the page does not offer are passed over", async () => {
  const page = await openAt("?problem=step&level=3&viscosity=7&tolerance=0.0001&methods=spal,cg&omega=0.1");
  await text(page, "#system").toContain("step, level 3, ν = 0.01:");
  await text(page, "#results").toContain("Exact SPAL, ω = 0.1converged");
  await page.check("#method-auto");
  await page.fill("#omega-twin", "-1.25");
  const query = "?problem=step&level=3&viscosity=0.01&tolerance=1e-4&methods=auto,spal,spalbb&omega=0.056";
  expect(new URL(page.url()).search).toBe(query);
  await page.reload();
  await text(page, "#results").toContain("SPALBB, ω = 0.056");
});

test("a phone's first screen shows the results, and a file's pattern takes the place of the flow", async () => {
  const page = await solved(await openAt("?level=3", { viewport: { width: 360, height: 640 } }));
  const last = await page.locator('[data-heading="Outcome"]').last().boundingBox();
  expect(last.y + last.height).toBeLessThan(640);
  await drop(page, { "K.mtx": await writeBytes("K.mtx", K) });
  await page.waitForSelector("#pattern-canvas");
  expect(await page.isVisible("#flow")).toBe(false);
  const drawn = await page.$eval("#pattern-canvas", (canvas) =>
    Array.from(new Uint32Array(canvas.getContext("2d").getImageData(0, 0, 3, 3).data.buffer), (pixel) => pixel !== 0),
  );
  // The multiplier, K's first unknown, comes last.
  expect(drawn.map(Number)).toEqual([1, 1, 1, 0, 1, 1, 1, 1, 0]);
});

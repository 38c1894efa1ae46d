// Takes a program that uses the installed @spal/solvers through the common bundlers, as they come, and through Jest.
import assert from "node:assert/strict";
import { once } from "node:events";
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { join } from "node:path";
import { promisify } from "node:util";
import { launchChromium } from "./chromium.mjs";
import { root, run } from "./workspace.mjs";

/** What the project must have beside the tarballs. The rest are the workspace's own. */
export const TOOL_CHAIN_PACKAGES = ["webpack@5.114.1", "jest@30.5.2", "mathjs@15.3.0"];

const PAGE = '<!doctype html><link rel="icon" href="data:,"><script type="module" src="./main.js"></script>';
const loadFrom = (folder, name) => createRequire(join(folder, "package.json"))(name);

/** Each writes a bundle of main.js to the folder `out`, and returns its warnings. */
function bundlers(project) {
  const entry = join(project, "main.js");
  const webpack = (target) => async (out) => {
    const settings = { mode: "production", context: project, entry, target, output: { path: out } };
    // The advice on the size of a page's scripts is for its author to weigh.
    const stats = await promisify(loadFrom(project, "webpack"))({ ...settings, performance: false });
    const { errors, warnings } = stats.toJson("errors-warnings");
    return [...errors, ...warnings];
  };
  const esbuild = (settings) => (outdir) => {
    const common = { entryPoints: { main: entry }, absWorkingDir: project, bundle: true, minify: true, outdir };
    return loadFrom(root, "esbuild").buildSync({ ...common, ...settings }).warnings;
  };
  async function vite(outDir) {
    const warnings = [];
    const { build, createLogger } = loadFrom(join(root, "apps/playground"), "vite");
    const customLogger = { ...createLogger("silent"), warn: (message) => warnings.push(message) };
    await build({ root: project, configFile: false, logLevel: "warn", customLogger, build: { outDir } });
    return warnings;
  }
  return [
    ["webpack", "node", webpack("node")],
    ["webpack", "browser", webpack("web")],
    ["esbuild", "node", esbuild({ platform: "node" })],
    ["esbuild", "browser", esbuild({ format: "esm", entryPoints: { main: entry, worker: "@spal/solvers/worker" } })],
    ["Vite", "browser", vite],
  ];
}

function runInNode(folder) {
  writeFileSync(join(folder, "package.json"), "{}");
  return run("node", ["main.js"], { cwd: folder });
}

/** The first line that the page logs. */
async function runInBrowser(browser, folder) {
  const server = createServer(({ url }, response) => {
    const file = join(folder, url === "/" ? "index.html" : url);
    if (url === "/") response.setHeader("Content-Type", "text/html").end(existsSync(file) ? readFileSync(file) : PAGE);
    else if (existsSync(file)) response.setHeader("Content-Type", "text/javascript").end(readFileSync(file));
    else response.writeHead(404).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const page = await browser.newPage();
  try {
    const address = `http://127.0.0.1:${server.address().port}/`;
    const [message] = await Promise.all([page.waitForEvent("console"), page.goto(address)]);
    return message.text();
  } finally {
    await page.close();
    server.close();
  }
}

export async function checkToolChains(project) {
  cpSync(join(root, "scripts/consumers/tool-chains"), project, { recursive: true });
  writeFileSync(join(project, "index.html"), PAGE);
  run(join(project, "node_modules/.bin/jest"), [], { cwd: project });

  const expected = JSON.parse(run("node", ["main.js"], { cwd: project }));
  assert(expected.keepsErrorClass, expected.error);
  for (const [x0, x1, y0] of Object.values(expected.solutions)) assert(Math.hypot(x0 - 1, x1 - 2, y0 - 3) < 1e-6);
  const browser = await launchChromium();
  try {
    for (const [tool, place, bundle] of bundlers(project)) {
      const out = join(project, "out", `${tool}-${place}`);
      assert.deepEqual({ tool, place, warnings: await bundle(out) }, { tool, place, warnings: [] });
      const outcome = JSON.parse(place === "node" ? runInNode(out) : await runInBrowser(browser, out));
      assert.deepEqual({ tool, place, ...outcome }, { tool, place, ...expected });
    }
  } finally {
    await browser.close();
  }
}

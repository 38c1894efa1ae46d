import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const PLAYGROUND = join(ROOT, "apps/playground");

/** Loads a dependency of the playground: Vite, Playwright or a built package. */
export const load = createRequire(join(PLAYGROUND, "package.json"));

// Vitest sets "test", under which Vite would make development builds.
process.env.NODE_ENV = "production";
export const vite = await import(load.resolve("vite"));

export const ISOLATION = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};

const BROWSERS = ["chromium", "chromium-browser", "google-chrome"];

function findChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const candidates = folders.flatMap((folder) => BROWSERS.map((name) => join(folder, name)));
  const found = candidates.find(existsSync);
  if (found === undefined)
    throw new Error("Chromium is not on the PATH. Install it as chromium, chromium-browser or google-chrome.");
  return found;
}

/** A folder outside the checkout, which lasts as long as the calling file's tests. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "spal-browser-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Starts Chromium for the calling file. The function returned opens a page, whose uncaught errors fail the test. */
export function useChromium() {
  let browser = null;
  beforeAll(async () => {
    const args = ["--disable-gpu", "--disable-quic"];
    browser = await load("playwright-core").chromium.launch({ executablePath: findChromium(), args });
  });
  afterAll(() => browser?.close());
  return async (server, options = {}) => {
    const page = await browser.newPage(options);
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.message));
    onTestFinished(async () => {
      await page.close();
      expect(errors).toEqual([]);
    });
    await page.goto(server.resolvedUrls.local[0]);
    return page;
  };
}

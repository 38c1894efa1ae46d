import { mkdtempSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { launchChromium } from "../../scripts/chromium.mjs";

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
    browser = await launchChromium();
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

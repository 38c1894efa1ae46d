import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

// These tests need Chromium and the built packages. Their names keep them out of `npm test`.
export default defineConfig({
  root: fileURLToPath(new URL(".", import.meta.url)),
  cacheDir: "../../node_modules/.vite/browser",
  test: {
    include: ["*.browser.ts"],
    fileParallelism: false,
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 60_000 } },
  },
});

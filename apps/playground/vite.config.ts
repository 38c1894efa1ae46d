import { defineConfig } from "vite";

export default defineConfig({
  // Relative addresses, so that dist/ can be served from any folder.
  base: "./",
  // Lets the file readers load on demand inside the page's worker.
  worker: { format: "es" },
  // The reader of MAT 7.3 files takes megabytes, and is fetched only for such a file.
  build: { chunkSizeWarningLimit: 8000 },
  // Cross-origin isolation, which threads need. The preview server inherits these.
  server: { headers: { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" } },
});

import { rmSync } from "node:fs";
import { defineConfig, type Options } from "tsup";

/** Commander needs child_process, and with it Node's network modules, only for subcommands that are programs. */
const withoutChildProcess: NonNullable<Options["esbuildPlugins"]>[number] = {
  name: "without-child-process",
  setup(build) {
    build.onResolve({ filter: /^node:child_process$/ }, ({ path, importer }) =>
      importer.includes("commander") ? { path, namespace: "unused" } : undefined,
    );
    build.onLoad({ filter: /./, namespace: "unused" }, () => ({ contents: "" }));
  },
};

/** Node decodes and scans ASCII faster, and esbuild escapes everything but regular expressions. */
const ascii: NonNullable<Options["plugins"]>[number] = {
  name: "ascii",
  renderChunk: (code) => ({
    code: code.replace(/[\x80-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`),
  }),
};

const shared: Options = { target: "es2022", removeNodeProtocol: false };

// The two builds run at once, so neither may clean up.
rmSync("dist", { recursive: true, force: true });

export default defineConfig([
  // Node takes longer to start its module loader and link forty modules than SPAL takes to solve a small system, so
  // the command is one CommonJS file, whose parts are evaluated when they are first imported.
  {
    ...shared,
    entry: ["src/main.ts"],
    format: "cjs",
    shims: true,
    minifyWhitespace: true,
    minifySyntax: true,
    // @spal/io imports fflate and h5wasm on demand. They stay outside, and so are dependencies of this package too.
    noExternal: [/^@spal\/(?!mpi)/, "commander"],
    esbuildPlugins: [withoutChildProcess],
    plugins: [ascii],
    esbuildOptions(options) {
      // The libraries' chunks import each other only to fix an order, which nothing depends on.
      options.logOverride = { "ignored-bare-import": "silent" };
    },
  },
  // For runs with a plug-in or MPI: see src/main.ts.
  { ...shared, entry: ["src/command.ts"], format: "esm" },
]);

import { defineConfig, type Options } from "tsup";

/** Keeps Node from loading its streams and network modules, which a run does not use. */
const leanBuiltins: NonNullable<Options["esbuildPlugins"]>[number] = {
  name: "lean-builtins",
  setup(build) {
    // Commander needs child_process only for subcommands that are programs of their own.
    build.onResolve({ filter: /^node:child_process$/ }, ({ path, importer }) =>
      importer.includes("commander") ? { path, namespace: "unused" } : undefined,
    );
    build.onLoad({ filter: /./, namespace: "unused" }, () => ({ contents: "" }));
    // An import evaluates every lazy export of a built-in module, and require does not.
    build.onResolve({ filter: /^node:(fs|util)$/ }, ({ path, kind }) =>
      kind === "import-statement" ? { path, namespace: "required" } : undefined,
    );
    build.onLoad({ filter: /./, namespace: "required" }, ({ path }) => ({
      contents: `module.exports = require("${path}");`,
    }));
  },
};

// Node takes longer to find and link forty modules than SPAL takes to solve a small system, so the command is one
// file, whose parts are evaluated when they are first imported.
export default defineConfig({
  entry: ["src/main.ts"],
  format: "esm",
  target: "es2022",
  splitting: false,
  minifyWhitespace: true,
  minifySyntax: true,
  removeNodeProtocol: false,
  clean: true,
  // @spal/kernels stays outside, because a process must have one heap whatever else it loads. So do fflate and
  // h5wasm, which @spal/io imports on demand: that is why they are dependencies of this package too.
  noExternal: [/^@spal\/(?!kernels)/, "commander"],
  banner: { js: 'import { createRequire } from "node:module"; const require = createRequire(import.meta.url);' },
  esbuildPlugins: [leanBuiltins],
});

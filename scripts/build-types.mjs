// Writes dist/NAME.d.ts and dist/NAME.d.cts for every entry point of every library, without `@internal` members.
// One compiler run serves all the libraries, which is several times faster than one for each.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { isAbsolute, join, relative } from "node:path";
import { rollup } from "rollup";
import { dts } from "rollup-plugin-dts";
import ts from "typescript";
import { entryPoints, libraries, root } from "./workspace.mjs";

const HARMLESS_WARNINGS = ["CIRCULAR_DEPENDENCY", "EMPTY_BUNDLE", "UNUSED_EXTERNAL_IMPORT"];

/** Emits one declaration file for each source file. Type errors are left to `npm run check`. */
function emitDeclarations(outDir) {
  const { config } = ts.readConfigFile(join(root, "tsconfig.json"), ts.sys.readFile);
  const program = ts.createProgram(
    entryPoints.map(({ source }) => source),
    {
      ...ts.parseJsonConfigFileContent(config, ts.sys, root).options,
      noEmit: false,
      noCheck: true,
      declaration: true,
      emitDeclarationOnly: true,
      stripInternal: true,
      rootDir: root,
      outDir,
    },
  );
  const { diagnostics } = program.emit();
  if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
}

async function bundleDeclarations({ folder, entryPoints }, emitted) {
  const sources = join(emitted, relative(root, folder), "src");
  const bundle = await rollup({
    input: Object.fromEntries(entryPoints.map(({ stem }) => [stem, join(sources, `${stem}.d.ts`)])),
    external: (specifier) => !specifier.startsWith(".") && !isAbsolute(specifier),
    plugins: [dts({ respectExternal: true })],
    onwarn({ code, message }) {
      if (!HARMLESS_WARNINGS.includes(code)) throw new Error(message);
    },
  });
  // A second copy of the types would make a class from `require` incompatible with the same class from `import`.
  for (const { stem } of entryPoints) {
    writeFileSync(
      join(folder, "dist", `${stem}.d.cts`),
      `// @ts-ignore: Node can require an ES module, which "module": "node16" denies.\nexport * from "./${stem}.js";\n`,
    );
  }
  await bundle.write({
    dir: join(folder, "dist"),
    entryFileNames: "[name].d.ts",
    chunkFileNames: "shared-[hash].d.ts",
  });
}

const cache = join(root, "node_modules/.cache");
mkdirSync(cache, { recursive: true });
const emitted = mkdtempSync(join(cache, "declarations-"));
try {
  emitDeclarations(emitted);
  for (const library of libraries) await bundleDeclarations(library, emitted);
} finally {
  rmSync(emitted, { recursive: true });
}

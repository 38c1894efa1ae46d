// Checks the tarballs in dist/, and both ways of installing: from the tarballs, and from the last commit through git.
import assert from "node:assert/strict";
import { existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { createProject } from "./project.mjs";
import { checkToolChains, TOOL_CHAIN_PACKAGES } from "./tool-chains.mjs";
import { entryPoints, libraries, published, readManifest, root, run, tarballOf, tool } from "./workspace.mjs";

const SOLVERS_GZIPPED_LIMIT = 150_000;

const library = (name) => libraries.find(({ manifest }) => manifest.name === name);

function withDependencies(name) {
  const used = Object.keys(library(name).manifest.dependencies ?? {}).filter(library);
  return [...new Set([library(name), ...used.flatMap(withDependencies)])];
}

/** The text of a program in scripts/consumers, for a project where the packages' names start with `scope`. */
const consumer = (file, scope = "@spal/") =>
  readFileSync(join(root, "scripts/consumers", file), "utf8").replaceAll('"@spal/', `"${scope}`);

function runConsumer(project, file, ...args) {
  writeFileSync(join(project, file), consumer(file));
  assert.equal(run("node", [file, ...args], { cwd: project }), "", "A library printed something.");
}

function checkTypes(project, scope) {
  const files = ["types.mts", "types.cts"];
  for (const file of files) writeFileSync(join(project, file), consumer("types.ts", scope));
  const everything = entryPoints.map(({ path }) => `import "${scope}${path}";\n`).join("");
  writeFileSync(join(project, "everything.mts"), everything);
  run(tool("tsc"), ["--noEmit", "--strict", "--module", "node16", ...files, "everything.mts"], { cwd: project });
}

function checkCommand(project) {
  // Where the installed link can be started, that tests the command's first line too.
  const command = process.platform === "win32" ? tool("spal", project) : join(project, "node_modules/.bin/spal");
  const spal = (line) => run(command, line.split(" "), { cwd: project });
  spal("generate cavity --level 3 --nu 0.1 --out cavity");
  // The plug-in lies beside another copy of the libraries, and works only if it is given the command's.
  symlinkSync(join(root, "examples/gcr"), join(project, "gcr"), "junction");
  for (const flags of ["--out z.npz", "--method inexact --inner ./gcr/dist/index.js"]) {
    const { converged, residual } = JSON.parse(spal(`solve cavity/K.mtx --rhs cavity/rhs.mtx ${flags} --json`));
    assert(converged && residual <= 1e-8);
  }
}

/** The workers' program starts to serve when it is loaded: that is its job. */
const loadable = entryPoints.filter(({ stem }) => stem !== "worker");

function checkWholeInstallation(project, scope) {
  runConsumer(project, "loading.mjs", ...loadable.map(({ path }) => scope + path));
  runConsumer(project, "solvers.mjs", `${scope}solvers`);
  checkTypes(project, scope);
  checkCommand(project);
}

/** Every export of the given entry points and all that they import, as one minified and gzipped module. */
function gzippedBytes(project, specifiers) {
  const contents = specifiers.map((specifier, i) => `export * as entry${i} from "${specifier}";`).join("");
  const stdin = { contents, resolveDir: project };
  const { outputFiles } = buildSync({ stdin, bundle: true, minify: true, format: "esm", write: false });
  return gzipSync(outputFiles[0].contents).length;
}

const checks = {
  "publint and arethetypeswrong"() {
    for (const member of published) {
      run(tool("publint"), ["run", tarballOf(member), "--strict"]);
      if (member.entryPoints.length > 0) run(tool("attw"), [tarballOf(member), "--no-definitely-typed"]);
    }
  },

  "all the tarballs"() {
    const project = createProject(published.map(tarballOf));
    checkWholeInstallation(project, "@spal/");
    for (const { manifest } of published) {
      for (const file of ["LICENSE", "README.md"]) {
        assert(existsSync(join(project, "node_modules", manifest.name, file)), `${manifest.name} has no ${file}.`);
      }
    }
  },

  "@spal/kernels alone"() {
    runConsumer(createProject([tarballOf(library("@spal/kernels"))]), "kernels.mjs");
  },

  "@spal/solvers alone"() {
    const project = createProject(withDependencies("@spal/solvers").map(tarballOf));
    runConsumer(project, "solvers.mjs", "@spal/solvers");
    const bytes = gzippedBytes(project, ["@spal/solvers"]);
    console.log(`@spal/solvers with its dependencies is ${(bytes / 1000).toFixed(1)} kB gzipped.`);
    assert(bytes < SOLVERS_GZIPPED_LIMIT, "That is too large.");
  },

  "webpack, esbuild, Vite and Jest"() {
    return checkToolChains(
      createProject([...withDependencies("@spal/solvers").map(tarballOf), ...TOOL_CHAIN_PACKAGES]),
    );
  },

  "the repository through git"() {
    const own = readManifest(root);
    for (const field of ["dependencies", "optionalDependencies"]) {
      for (const [name, range] of published.flatMap(({ manifest }) => Object.entries(manifest[field] ?? {}))) {
        if (!library(name)) assert.equal(own[field]?.[name], range, `The root's ${field} need ${name}@${range}.`);
      }
    }
    const project = createProject([`git+${pathToFileURL(root)}`]);
    checkWholeInstallation(project, "spal/");
    runConsumer(project, "solvers.mjs", "spal");
  },
};

// Arguments pick the checks whose names hold them.
const wanted = process.argv.slice(2);
for (const [name, check] of Object.entries(checks)) {
  if (wanted.length > 0 && !wanted.some((word) => name.includes(word))) continue;
  try {
    await check();
    console.log(`Passed: ${name}`);
  } catch (error) {
    console.error(`Failed: ${name}\n${error.message}`);
    process.exitCode = 1;
  }
}

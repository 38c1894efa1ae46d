// Runs or checks every code block and command of the Markdown pages, against the tarballs in dist/.
// Usage: check-docs.mjs [PAGE...]
import { cpSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { findBlocks, findInlineCommands } from "./docs/blocks.mjs";
import { checkCommands, runnableLines } from "./docs/commands.mjs";
import { joinBlocks, toJavaScript, typeErrors } from "./docs/program.mjs";
import { createProject } from "./project.mjs";
import { createEnvironment, findPython } from "./python.mjs";
import { published, root, run, tarballOf } from "./workspace.mjs";

const project = createProject(published.map(tarballOf));
const env = { ...process.env, PATH: `${join(project, "node_modules/.bin")}:${process.env.PATH}` };

const base = findPython();
const python = base && createEnvironment(base).python;
if (python === undefined) console.error("Skipping the Python blocks: there is no python3 with SciPy.");

const isScript = ({ language }) => language === "ts" || language === "js";
const execute = (folder, program, ...args) => run(program, args, { cwd: folder, env, timeout: 120_000 });

/** For each language, what is done with a block. The blocks of `ts` and `js` are handled together, by page. */
const LANGUAGES = {
  sh({ code, runs }, folder) {
    execute(folder, "bash", "-n", "-c", code);
    checkCommands(code, { literal: true });
    if (runs) execute(folder, "bash", "-e", "-o", "pipefail", "-c", runnableLines(code));
  },
  python({ code, runs }, folder) {
    if (python === undefined) return;
    if (runs) execute(folder, python, "-c", code);
    else execute(folder, python, "-c", "import ast, sys; ast.parse(sys.argv[1])", code);
  },
  json: ({ code }) => JSON.parse(code),
  text: ({ code }) => checkCommands(code.replace(/\n +\[/g, " ["), { literal: false }),
  ts() {},
  js() {},
  // Nothing that CI installs can read these.
  bibtex() {},
  math() {},
  matlab() {},
  mermaid() {},
};

function fail(place, message) {
  console.error(`${place}: ${message}\n`);
  process.exitCode = 1;
}

function attempt(place, action) {
  try {
    action();
  } catch (error) {
    fail(place, error.message);
  }
}

function writeContext() {
  const context = readFileSync(join(root, "scripts/docs/context.ts"), "utf8");
  writeFileSync(join(project, "context.ts"), context);
  writeFileSync(join(project, "context.js"), toJavaScript(context));
  cpSync(join(root, "scripts/docs/write-fixtures.mjs"), join(project, "write-fixtures.mjs"));
  execute(project, "node", "write-fixtures.mjs");
}

/** For each file to type-check, the page that it came from and the line there before its first. */
const origins = new Map();

function checkPage(page) {
  const text = readFileSync(join(root, page), "utf8");
  const blocks = findBlocks(text);
  const folder = join(project, page.replaceAll("/", "-"));
  cpSync(join(project, "fixtures"), folder, { recursive: true });
  for (const name of ["apps", "examples", "packages"]) symlinkSync(join(root, name), join(folder, name));

  const scripts = blocks.filter((block) => isScript(block) && block.file === undefined);
  const running = scripts.filter(({ runs }) => runs);
  writeFileSync(join(folder, "page.ts"), joinBlocks(scripts));
  writeFileSync(join(folder, "page.mjs"), toJavaScript(joinBlocks(running)));
  origins.set(join(folder, "page.ts"), { page, offset: 0 });

  for (const block of blocks.filter(({ file }) => file !== undefined)) {
    writeFileSync(join(folder, block.file), block.code);
    if (isScript(block)) origins.set(join(folder, block.file), { page, offset: block.line });
  }
  for (const block of blocks) {
    attempt(`${page}:${block.line}`, () => {
      if (block.unknownMarkers.length > 0) throw new Error(`There is no marker "${block.unknownMarkers[0]}".`);
      if (!Object.hasOwn(LANGUAGES, block.language))
        throw new Error(`Use one of ${Object.keys(LANGUAGES).join(", ")}.`);
      LANGUAGES[block.language]({ ...block, runs: block.runs && block.file === undefined }, folder);
      if (block === running[0]) execute(folder, "node", "page.mjs");
    });
  }
  for (const { code, line } of findInlineCommands(text)) {
    attempt(`${page}:${line}`, () => checkCommands(code, { literal: false }));
  }
  return blocks.length;
}

const everyPage = () =>
  run("git", ["ls-files", "--cached", "--others", "--exclude-standard", "*.md"])
    .split("\n")
    .filter((page) => page !== "" && !/^(api|\.changeset)\/|CHANGELOG/.test(page));

writeContext();
const pages = process.argv.length > 2 ? process.argv.slice(2) : everyPage();
const blockCount = pages.reduce((count, page) => count + checkPage(page), 0);
for (const { file, line, message } of typeErrors([...origins.keys()], join(root, "node_modules/@types"))) {
  const { page = file, offset = 0 } = origins.get(file) ?? {};
  fail(`${page}:${line + offset}`, message);
}
if (!process.exitCode) console.log(`The ${blockCount} code blocks of ${pages.length} pages pass.`);

// Checks command lines without running them: scripts must exist, and flags must be those of the program.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { readManifest, root, run } from "../workspace.mjs";

const SPAL = join(root, "apps/cli/dist/main.js");
const BENCH = join(root, "apps/bench/dist/main.js");
const { scripts } = readManifest(root);

/** Commands that install, clone, need a cluster or are steps of CI in their own right. */
const NEVER_RUN = /(^|&& )(npm|npx(?! spal )|git|sudo|apt-get|pip|mpirun|mpiexec|srun|\.ci\/run)( |$)/;

const linesOf = (code) => code.replace(/\\\n/g, " ").split("\n");

export const runnableLines = (code) =>
  linesOf(code)
    .filter((line) => !NEVER_RUN.test(line))
    .join("\n");

const helps = new Map();

function checkFlags(program, words, literal) {
  const subcommand = words.slice(0, 1).filter((word) => /^[a-z]/.test(word));
  const helpOf = (...path) => {
    const key = [program, ...path].join(" ");
    if (!helps.has(key)) helps.set(key, run("node", [program, ...path, "--help"]));
    return helps.get(key);
  };
  const lists = (help, word) => new RegExp(`^ +(-\\w, )?${word}(?![\\w-])`, "m").test(help);
  if (subcommand.some((word) => !lists(helpOf(), word))) throw new Error(`There is no subcommand "${subcommand}".`);
  for (const flag of words.join(" ").match(/(?<![\w-])--\w[\w-]*/g) ?? []) {
    if (!lists(helpOf(...subcommand), flag)) throw new Error(`There is no flag ${flag}.`);
  }
  // The flags' values are parsed before the help is printed.
  if (literal && !/[$<>"']/.test(words.join(""))) helpOf(...words);
}

/** In a synopsis or in prose, values may be placeholders. In a `literal` command line they must parse. */
export function checkCommands(code, { literal }) {
  for (const command of linesOf(code).flatMap((line) =>
    line.replace(/(^|\s)#.*/, "").split(literal ? /&&|[;|]/ : "&&"),
  )) {
    const words = command.trim().split(/\s+/);
    const spalAt = words.findIndex((word) => word === "spal" || word.endsWith("apps/cli/dist/main.js"));
    if (words[0] === "npm" && words[1] === "run") {
      const [script, ...rest] = words.slice(2).filter((word) => word !== "--silent" && word !== "--");
      if (!(script in scripts)) throw new Error(`There is no script "${script}".`);
      if (script === "bench") checkFlags(BENCH, rest, literal);
    } else if (spalAt === 0 || (spalAt > 0 && /^(npx|node|mpirun|mpiexec|srun)$/.test(words[0]))) {
      checkFlags(SPAL, words.slice(spalAt + 1), literal);
    }
    for (const word of words) {
      if (/^(packages|examples|scripts|apps)\/[\w/.-]+\.m?js$/.test(word) && !existsSync(join(root, word))) {
        throw new Error(`There is no file ${word}.`);
      }
    }
  }
}

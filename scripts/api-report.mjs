// Compares the built types of every entry point with its report in api/. With --update it rewrites the reports.
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CompilerState, Extractor, ExtractorConfig } from "@microsoft/api-extractor";
import { entryPoints, root } from "./workspace.mjs";

const typesOf = ({ folder, stem }) => join(folder, "dist", `${stem}.d.ts`);
const nameOf = ({ path }) => `${path.replaceAll("/", "-")}.api.md`;

function configure(entryPoint, scratch) {
  const silent = { default: { logLevel: "none" } };
  const compilerOptions = { target: "ES2023", module: "Preserve", types: [], strict: true, skipLibCheck: true };
  return ExtractorConfig.prepare({
    packageJsonFullPath: join(entryPoint.folder, "package.json"),
    configObject: {
      projectFolder: entryPoint.folder,
      mainEntryPointFilePath: typesOf(entryPoint),
      compiler: { overrideTsconfig: { compilerOptions, files: entryPoints.map(typesOf) } },
      newlineKind: "lf",
      apiReport: {
        enabled: true,
        reportFileName: nameOf(entryPoint),
        reportFolder: scratch,
        reportTempFolder: join(scratch, "drafts"),
        // A type that a public signature mentions is public, exported or not.
        includeForgottenExports: true,
      },
      messages: { extractorMessageReporting: silent, tsdocMessageReporting: silent },
    },
  });
}

/** The text of each report, by its file name. */
function extractReports() {
  const scratch = mkdtempSync(join(tmpdir(), "spal-api-"));
  try {
    const configurations = entryPoints.map((entryPoint) => configure(entryPoint, scratch));
    const compilerState = CompilerState.create(configurations[0]);
    const messageCallback = (message) => {
      message.handled = message.category === "console";
    };
    for (const configuration of configurations) {
      const { succeeded } = Extractor.invoke(configuration, { compilerState, localBuild: true, messageCallback });
      if (!succeeded) throw new Error(`${configuration.mainEntryPointFilePath} has errors.`);
    }
    return new Map(entryPoints.map(nameOf).map((name) => [name, readFileSync(join(scratch, name), "utf8")]));
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

const folder = join(root, "api");
const reports = extractReports();
if (process.argv.includes("--update")) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  for (const [name, text] of reports) writeFileSync(join(folder, name), text);
}

const stored = (name) => (existsSync(join(folder, name)) ? readFileSync(join(folder, name), "utf8") : undefined);
const names = new Set([...reports.keys(), ...readdirSync(folder)]);
const stale = [...names].filter((name) => stored(name) !== reports.get(name));
if (stale.length > 0) {
  console.error(`The public types differ from ${stale.map((name) => `api/${name}`).join(", ")}.`);
  console.error("If that is meant, run `npm run api` and commit the result with a changeset.");
  process.exitCode = 1;
} else console.log(`The types of ${reports.size} entry points match their reports.`);

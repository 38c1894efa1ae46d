// Enforces which workspace packages may use which, and that they do so only through public entry points.
// It also refuses files that import each other in a circle, even for types alone.
// Usage: check-dependencies.mjs [WORKSPACE]
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import ts from "typescript";

/** For each library, the libraries that it may use. Apps and examples may use any. */
const MAY_USE = {
  kernels: [],
  core: ["kernels"],
  factor: ["kernels"],
  blas: ["kernels", "factor"],
  krylov: ["kernels", "core"],
  solvers: ["kernels", "core", "factor", "krylov"],
  problems: ["kernels", "core", "solvers"],
  io: ["kernels"],
  mpi: ["kernels", "core", "krylov", "solvers", "factor", "io"],
};

const root = resolve(process.argv[2] ?? ".");
const list = (folder, options) => (existsSync(folder) ? readdirSync(folder, options) : []);
const members = ["packages", "apps", "examples"]
  .flatMap((group) => list(join(root, group)).map((name) => ({ group, name, folder: join(root, group, name) })))
  .filter(({ folder }) => existsSync(join(folder, "package.json")))
  .map((member) => ({ ...member, manifest: JSON.parse(readFileSync(join(member.folder, "package.json"), "utf8")) }));
const byName = new Map(members.map((member) => [member.manifest.name, member]));
const faults = [];

function checkManifest({ group, name, manifest }) {
  const allowed = group === "packages" ? MAY_USE[name]?.map((other) => `@spal/${other}`) : [...byName.keys()];
  if (allowed === undefined) faults.push(`${manifest.name} is not in the dependency table.`);
  const declared = { ...manifest.dependencies, ...manifest.peerDependencies, ...manifest.optionalDependencies };
  for (const [other, range] of Object.entries(declared)) {
    if (!byName.has(other)) continue;
    if (!allowed?.includes(other)) faults.push(`${manifest.name} may not depend on ${other}.`);
    if (!range.startsWith("workspace:")) faults.push(`${manifest.name} must name ${other} as "workspace:".`);
  }
  return group === "packages" ? declared : { ...declared, ...manifest.devDependencies };
}

function faultOfImport(member, declared, file, specifier) {
  if (specifier.startsWith(".")) {
    return relative(member.folder, resolve(dirname(file), specifier)).startsWith("..") && "reaches outside its package";
  }
  const [, name, subpath] = specifier.match(/^((?:@[^/]+\/)?[^/]+)(.*)$/);
  if (name.startsWith("node:")) return false;
  if (!(name in declared)) return "is not a declared dependency";
  if (!byName.has(name)) return false;
  const matches = (entry) =>
    entry.endsWith("*") ? `.${subpath}`.startsWith(entry.slice(0, -1)) : entry === `.${subpath}`;
  return !Object.keys(byName.get(name).manifest.exports ?? {}).some(matches) && "is not a public entry point";
}

/** For each source file, the files of its own package that it imports. */
const imports = new Map();

/** Depth-first search. An import of a file that is still on the path closes a circle. */
function findCircles(file, path, done) {
  if (path.includes(file)) {
    const circle = [...path.slice(path.indexOf(file)), file].map((each) => relative(root, each));
    faults.push(`These files import each other in a circle: ${circle.join(" → ")}.`);
  } else if (!done.has(file)) {
    for (const next of imports.get(file) ?? []) findCircles(next, [...path, file], done);
    done.add(file);
  }
}

for (const member of members) {
  const declared = checkManifest(member);
  const files = ["src", "assembly"]
    .flatMap((part) =>
      list(join(member.folder, part), { recursive: true }).map((file) => join(member.folder, part, file)),
    )
    .filter((file) => file.endsWith(".ts"));
  for (const file of files) {
    imports.set(file, new Set());
    for (const { fileName: specifier } of ts.preProcessFile(readFileSync(file, "utf8")).importedFiles) {
      const fault = faultOfImport(member, declared, file, specifier);
      if (fault) faults.push(`${relative(root, file)}: "${specifier}" ${fault}.`);
      if (!specifier.startsWith(".")) continue;
      const stem = resolve(dirname(file), specifier);
      imports.get(file).add(existsSync(`${stem}.ts`) ? `${stem}.ts` : join(stem, "index.ts"));
    }
  }
}

const done = new Set();
for (const file of imports.keys()) findCircles(file, [], done);

for (const fault of faults) console.error(fault);
if (faults.length === 0)
  console.log(`The dependencies of ${members.length} packages follow the table, without circles.`);
process.exitCode = faults.length === 0 ? 0 : 1;

// The Python package as a wheel, with the built command inside. A wheel is a zip file, so this needs no Python.
// The format: https://packaging.python.org/specifications/binary-distribution-format/
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, realpathSync, statSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";
import { zipSync } from "fflate";
import { readManifest, root } from "./workspace.mjs";

const TAG = "py3-none-any";
const source = join(root, "apps/python");
const command = join(root, "apps/cli");

/** The version of all the packages. Python spells 1.0.0-beta.2 as 1.0.0b2. */
const version = readManifest(command).version.replace(/-(?:(a)lpha|(b)eta|(rc))\.(\d+)$/, "$1$2$3$4");

export const wheel = join(root, "dist", `spal-${version}-${TAG}.whl`);

const METADATA = `Metadata-Version: 2.1
Name: spal
Version: ${version}
Summary: Solvers for sparse saddle-point systems
License: MIT
Classifier: Topic :: Scientific/Engineering :: Mathematics
Classifier: Typing :: Typed
Requires-Python: >=3.9
Requires-Dist: numpy>=1.21
Requires-Dist: scipy>=1.8
Requires-External: node
Description-Content-Type: text/markdown
`;

const WHEEL = `Wheel-Version: 1.0
Generator: spal
Root-Is-Purelib: true
Tag: ${TAG}
`;

/** The files of a folder whose names match, as pairs of a path under `target` and its bytes. */
function filesOf(folder, pattern, target) {
  return readdirSync(folder, { recursive: true })
    .filter((file) => pattern.test(file) && statSync(join(folder, file)).isFile())
    .sort()
    .map((file) => [`${target}/${file.replaceAll(sep, "/")}`, readFileSync(join(folder, file))]);
}

/** koffi, through which Node calls a BLAS, with this platform's binary. On any other it does not load, and is not used. */
function koffiFiles() {
  if (!existsSync(join(root, "node_modules/koffi"))) return [];
  const folder = realpathSync(join(root, "node_modules/koffi"));
  const packages = ["koffi", ...Object.keys(readManifest(folder).optionalDependencies)];
  return packages
    .filter((name) => existsSync(join(folder, "..", name)))
    .flatMap((name) =>
      filesOf(
        join(folder, "..", name),
        /\.(c?js|node)$|^package\.json$|LICENSE/,
        `spal/javascript/node_modules/${name}`,
      ),
    );
}

export function writeWheel() {
  if (!/^[\d.]+((a|b|rc)\d+)?$/.test(version)) throw new Error(`Python has no version like ${version}.`);
  const information = `spal-${version}.dist-info`;
  const files = [
    ...filesOf(join(source, "spal"), /\.(py|typed)$/, "spal"),
    ["spal/javascript/main.cjs", readFileSync(join(command, "dist/main.js"))],
    ...koffiFiles(),
    [`${information}/LICENSE`, readFileSync(join(root, "LICENSE"))],
    [`${information}/LICENSE-commander`, readFileSync(join(command, "node_modules/commander/LICENSE"))],
    [`${information}/METADATA`, Buffer.from(`${METADATA}\n${readFileSync(join(source, "README.md"))}`)],
    [`${information}/WHEEL`, Buffer.from(WHEEL)],
  ];
  const digest = (bytes) => createHash("sha256").update(bytes).digest("base64url");
  const record = files.map(([path, bytes]) => `${path},sha256=${digest(bytes)},${bytes.length}\n`).join("");
  files.push([`${information}/RECORD`, Buffer.from(`${record}${information}/RECORD,,\n`)]);
  // A fixed date, so that the same source gives the same bytes.
  writeFileSync(wheel, zipSync(Object.fromEntries(files), { mtime: new Date(2000, 0, 1) }));
}

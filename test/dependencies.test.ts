import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";

function checkWorkspace(packages) {
  const root = mkdtempSync(join(tmpdir(), "spal-workspace-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const [name, { uses = [], source = "", files = {} }] of Object.entries(packages)) {
    const folder = join(root, "packages", name);
    mkdirSync(join(folder, "src"), { recursive: true });
    const dependencies = Object.fromEntries(uses.map((other) => [`@spal/${other}`, "workspace:^"]));
    writeFileSync(
      join(folder, "package.json"),
      JSON.stringify({ name: `@spal/${name}`, exports: { ".": "" }, dependencies }),
    );
    writeFileSync(join(folder, "src/index.ts"), source);
    for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, "src", file), text);
  }
  return spawnSync(process.execPath, ["scripts/check-dependencies.mjs", root], { encoding: "utf8" });
}

test("a workspace that follows the dependency table passes", () => {
  expect(checkWorkspace({ kernels: {}, core: { uses: ["kernels"], source: 'import "@spal/kernels";' } }).status).toBe(
    0,
  );
});

test("each way around the dependency table is named", () => {
  const { status, stderr } = checkWorkspace({
    kernels: { uses: ["core"] },
    core: { uses: ["kernels"], source: 'import "@spal/kernels/src/heap"; import "../../io/src"; import("@spal/io");' },
    io: {},
  });
  expect(status).toBe(1);
  expect(stderr).toContain("@spal/kernels may not depend on @spal/core");
  expect(stderr).toContain('"@spal/kernels/src/heap" is not a public entry point');
  expect(stderr).toContain('"../../io/src" reaches outside its package');
  expect(stderr).toContain('"@spal/io" is not a declared dependency');
});

test("files that import each other in a circle are named, even if only types go round", () => {
  const files = { "a.ts": 'import { b } from "./b";', "b.ts": 'import type { A } from "./a";' };
  const { status, stderr } = checkWorkspace({ kernels: { source: 'import "./a";', files } });
  expect(status).toBe(1);
  expect(stderr).toMatch(/circle: .*a\.ts → .*b\.ts → .*a\.ts/);
});

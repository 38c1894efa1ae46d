// Loads each entry point that the arguments name. Loading must do nothing, and `require` must give what `import` gives.
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import threads from "node:worker_threads";

const effects = [];
function watch(owner, name) {
  const record =
    (method) =>
    (target, ...rest) => {
      effects.push(name);
      return Reflect[method](target, ...rest);
    };
  owner[name] = new Proxy(owner[name], { construct: record("construct"), apply: record("apply") });
}
for (const name of ["Memory", "Module", "Instance", "compile", "instantiate"]) watch(WebAssembly, name);
for (const name of ["setTimeout", "setInterval"]) watch(globalThis, name);
for (const name of ["on", "dlopen"]) watch(process, name);
watch(threads, "Worker");
const globals = Reflect.ownKeys(globalThis);

for (const specifier of process.argv.slice(2)) {
  const imported = await import(specifier);
  const required = createRequire(import.meta.url)(specifier);
  for (const name of Object.keys(imported))
    assert.equal(required[name], imported[name], `${specifier} has two ${name}`);
  assert.deepEqual(effects, [], `Loading ${specifier} calls ${effects}`);
  assert.deepEqual(Reflect.ownKeys(globalThis), globals, `Loading ${specifier} defines a global`);
}

// Writes the files that every page may take for granted. It runs beside the compiled context.ts.
import "./context.js";
import { mkdirSync } from "node:fs";
import { writeFile } from "@spal/io/node";

const { G, B, f, g, K, b } = globalThis;
mkdirSync("fixtures");
for (const [name, value] of Object.entries({ G, B, f, g, K, b, rhs: b }))
  await writeFile(`fixtures/${name}.mtx`, value);
await writeFile("fixtures/rhs.txt", b);
await writeFile("fixtures/system.mat", { K, b });
await writeFile("fixtures/system.npz", { G, B, f, g });

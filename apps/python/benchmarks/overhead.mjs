// The JavaScript side of overhead.py: for each step number on standard input, the seconds of one update and solve.
import { createRequire } from "node:module";
import { join } from "node:path";
import { createInterface } from "node:readline";

const load = createRequire(new URL("../../cli/package.json", import.meta.url));
const { readMatrixFile, readVectorFile } = load("@spal/io/node");
const { CsrMatrix, prepare } = load("@spal/solvers");

const [folder, drift] = process.argv.slice(2);
const K = await readMatrixFile(join(folder, "K.mtx"));
const b = await readVectorFile(join(folder, "rhs.mtx"));

function changed(step) {
  const value = K.value.slice();
  for (let row = 0; row < K.rows; row++) {
    for (let k = K.rowStart[row]; k < K.rowStart[row + 1]; k++) {
      if (K.column[k] === row) value[k] *= 1 + Number(drift) * Math.sin(step * row) ** 2;
    }
  }
  return value;
}

const solver = prepare({ K });
for await (const step of createInterface({ input: process.stdin })) {
  const value = changed(Number(step));
  // Like Python, it starts from the three arrays of an assembler.
  const start = performance.now();
  solver.update({ K: CsrMatrix.fromCsr({ ...K, value }) });
  const { converged, message } = solver.solve({ b });
  if (!converged) throw new Error(message);
  console.log((performance.now() - start) / 1000);
}

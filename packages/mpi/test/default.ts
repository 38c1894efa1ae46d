// The program that each rank runs for default.test.ts. Rank 0 saves what came of it.
import { writeFileSync } from "node:fs";
import { heap } from "@spal/kernels/wasm";
import { solve, withMpi } from "../src";
import { Ownership } from "../src/rows/ownership";
import { detectMultipliers } from "../src/split/detect";
import { surveyMatrix } from "../src/split/given-matrix";
import { communicatorOf } from "../src/world/world";
import { ownRows } from "./cases";
import { LEAKING, TO_SOLVE, TO_SPLIT } from "./default-cases";

await withMpi((world) => {
  const splits = TO_SPLIT.map((system) => {
    const { K } = ownRows(world, system);
    const { flags, evidence } = detectMultipliers(surveyMatrix(new Ownership(communicatorOf(world), K.rows), K));
    return { evidence, multipliers: [...world.gather(flags)].flatMap((flag, i) => (flag ? i : [])) };
  });
  const record = ({ z, history: _, ...rest }) => ({ ...rest, z: [...world.gather(z)] });
  const results = {};
  for (const [name, { system, options, onLastRank }] of Object.entries(TO_SOLVE)) {
    results[name] = record(solve(world, ownRows(world, system, onLastRank), options));
  }
  const heapBefore = heap.bytesInUse;
  const own = ownRows(world, TO_SOLVE.cavity.system);
  results.threaded = record(solve(world, own, { threads: 2 }));
  results.overwritten = record(solve(world, { ...ownRows(world, TO_SOLVE.cavity.system), overwrite: true }));
  results.stopped = record(solve(world, own, { onIteration: ({ iteration }) => world.rank > 0 || iteration < 3 }));
  results.leaking = record(solve(world, ownRows(world, LEAKING)));
  const leaked = heap.bytesInUse - heapBefore;
  if (world.rank === 0) writeFileSync(process.argv[2], JSON.stringify({ splits, results, leaked }));
});

// The program that each rank runs. It saves what it saw, for ranks.test.ts to judge.
import { writeFileSync } from "node:fs";
import { heap } from "@spal/kernels/wasm";
import { CsrMatrix, InputError, prepare, schwarz, solve, withMpi } from "../src";
import { CASES, range, singular } from "./cases";

await withMpi((world) => {
  const last = world.rank === world.size - 1;

  function own({ K, b, multipliers }, onLastRank = false) {
    const { first, count } = onLastRank ? { first: 0, count: last ? K.rows : 0 } : world.share(K.rows);
    return { K: K.submatrix(range(count, first), range(K.rows)), b: b.slice(first, first + count), multipliers };
  }

  function record({ z, history, seconds: _, ...rest }) {
    return { ...rest, z: [...world.gather(z)], history: [...history] };
  }

  function thrown(work) {
    try {
      work();
    } catch (error) {
      return {
        name: error.name,
        message: error.message,
        typed: error instanceof InputError,
        shared: world.isShared(error),
      };
    }
  }

  const results = {};
  for (const [name, { system, options, onLastRank }] of Object.entries(CASES)) {
    results[name] = record(solve(world, own(system, onLastRank), options));
  }

  const heapBefore = heap.bytesInUse;
  const system = own(singular);
  const onLast = (options) => ({ method: "spalbb", ...(last && options) });
  results.stopped = record(solve(world, system, onLast({ onIteration: ({ iteration }) => iteration < 5 })));
  results.late = record(solve(world, system, onLast({ timeLimit: 0 })));
  results.timed = record(solve(world, system, { ...onLast({ timeLimit: 0.02 }), tolerance: 0, omega: 100 }));

  const solver = prepare(world, { K: system.K, multipliers: { last: singular.m } }, { inner: schwarz({ overlap: 1 }) });
  const first = solver.solve(system);
  results.prepared = record(first);
  results.continued = record(solver.solve({ b: system.b, initialGuess: first.z }));
  const spoilt = system.b.map((entry, i) => (last && i === 3 ? Number.NaN : entry));
  const errors = { nan: thrown(() => solver.solve({ b: spoilt })) };
  results.afterError = record(solver.solve(system));
  solver.dispose();

  const onIteration = () => {
    throw new Error("The disk is full.");
  };
  Object.assign(errors, {
    disposed: thrown(() => solver.solve(system)),
    callback: thrown(() => solve(world, system, onLast({ onIteration }))),
    columns: thrown(() => solve(world, { ...system, K: last ? CsrMatrix.zeros(system.K.rows, 5) : system.K })),
    options: thrown(() => solve(world, system, onLast({ tolerance: 1e-3 }))),
    unknown: thrown(() => solve(world, system, { tol: 1 })),
    memory: thrown(() => solve(world, system, { inner: schwarz({ memoryLimit: last ? 100 : 1e9 }) })),
  });
  const leaked = heap.bytesInUse - heapBefore;
  writeFileSync(`${process.argv[2]}/${world.rank}.json`, JSON.stringify({ results, errors, leaked }));
});

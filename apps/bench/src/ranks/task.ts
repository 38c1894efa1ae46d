// What each rank runs for the `ranks` command.
import { CsrMatrix } from "@spal/kernels";
import { heap } from "@spal/kernels/wasm";
import { type DistributedOptions, type DistributedSystem, prepare, type World, withMpi } from "@spal/mpi";
import { restartPeak, tell } from "../processes/node";
import { median } from "../statistics";
import { StoredSystem } from "../systems/stored";
import type { RanksAnswer, RanksTask } from "./measure";

const METHODS: Record<string, DistributedOptions> = {
  spalbb: { method: "spalbb" },
  gmres: { method: "gmres", restart: 20 },
  bicgstab: { method: "bicgstab" },
};

function ownRows(world: World, system: StoredSystem): DistributedSystem {
  const { rows, columns, rowStart, column, value } = system.matrix("K");
  const { first, count } = world.share(rows);
  const [start, end] = [rowStart[first], rowStart[first + count]];
  const K = CsrMatrix.fromCsr({
    rows: count,
    columns,
    rowStart: rowStart.slice(first, first + count + 1).map((position) => position - start),
    column: column.subarray(start, end),
    value: value.subarray(start, end),
  });
  return { K, b: system.vector("b").slice(first, first + count) };
}

/** Typed arrays that are still in use, and what is allocated in WebAssembly memory. */
function bytesHeld(): number {
  restartPeak();
  return process.memoryUsage().arrayBuffers + heap.bytesInUse;
}

export function run({ folder, methods, steps, runs }: RanksTask): Promise<void> {
  return withMpi(async (world) => {
    const system = ownRows(world, new StoredSystem(folder));
    const answer: RanksAnswer = {};
    const before = bytesHeld();
    for (const method of methods) {
      const solver = prepare(world, system, { ...METHODS[method], tolerance: 0, maxIterations: steps });
      const timeStep = (): number => {
        const { seconds, totalIterations } = solver.solve(system);
        return seconds.solve / totalIterations;
      };
      timeStep();
      const seconds = median(Array.from({ length: runs }, timeStep));
      answer[method] = { seconds, bytes: Math.max(...world.gather([bytesHeld() - before])) };
      solver.dispose();
    }
    if (world.rank === 0) await tell(answer);
  });
}

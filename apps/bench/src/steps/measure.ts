import { type BlockSolver, type BlockSystem, prepare, type SolveOptions } from "@spal/solvers";
import { inTurn } from "../collections";
import { Child } from "../processes/child";
import { timed } from "../processes/node";
import type { Python } from "../processes/python";
import type { Journal } from "../results/journal";
import type { StepsRecord } from "../results/records";
import type { StoredSystem } from "../systems/stored";

/** `products` is the rough cost of a step. `least` steps make the work at the ends of a solve a small share. */
export const STEP_METHODS = {
  spalbb: { title: "SPALBB", options: { method: "spalbb", omega: 0.01 }, peer: "product", products: 1, least: 100 },
  gmres: { title: "GMRES(20)", options: { method: "gmres", restart: 20 }, peer: "gmres", products: 2, least: 60 },
  bicgstab: { title: "BiCGSTAB", options: { method: "bicgstab" }, peer: "bicgstab", products: 2, least: 60 },
} as const;

export type StepMethod = keyof typeof STEP_METHODS;

export interface StepsSettings {
  readonly methods: readonly StepMethod[];
  readonly threads: number;
  readonly rounds: number;
  /** The steps of one run. By default, enough for about 20 ms. */
  readonly steps?: number;
}

export const ourRun = (method: string, threads: number): string => `${method} on ${threads}`;
export const petscRun = (operation: string): string => `petsc ${operation}`;

const ENTRIES_IN_A_RUN = 6e7;
const MOST_STEPS = 400;
const WARM_UP_MILLISECONDS = 400;

/** Times short runs of our methods and of PETSc's in turn, with both processes alive throughout. */
export async function measureSteps(
  system: StoredSystem,
  settings: StepsSettings,
  { journal, python, onProgress }: { journal: Journal; python: Python; onProgress(message: string): void },
): Promise<void> {
  const { label } = system;
  const { methods, threads, rounds, steps } = settings;
  const missing = python.lacks(["scipy", "petsc"]);
  const solvers: BlockSolver[] = [];
  const runs: { name: string; threads: number; secondsPerStep(): number | Promise<number> }[] = [];
  let petsc: Child | undefined;
  let storage = `missing: ${missing}`;

  async function setUp(): Promise<void> {
    onProgress(`${label.name}: warming up`);
    if (missing === undefined) {
      petsc = new Child(python.launch("steps", { folder: system.folder }));
      storage = (await petsc.receive<{ storage: string }>())?.storage ?? "";
    }
    const input = system.input() as BlockSystem;
    for (const method of methods) {
      const { options, peer, products, least } = STEP_METHODS[method];
      const cycles = Math.round(ENTRIES_IN_A_RUN / (20 * products * label.entries));
      const maxIterations = steps ?? Math.min(Math.max(20 * cycles, least), MOST_STEPS);
      const child = petsc;
      if (child !== undefined) {
        const ask = (): Promise<{ seconds: number; steps: number }> =>
          child.ask({ operation: peer, steps: maxIterations });
        runs.push({
          name: petscRun(peer),
          threads: 1,
          secondsPerStep: () => ask().then((run) => run.seconds / run.steps),
        });
      }
      for (const count of new Set([1, threads])) {
        const solver = prepare(input, { ...options, tolerance: 0, maxIterations, threads: count } as SolveOptions);
        solvers.push(solver);
        const secondsPerStep = (): number => {
          const { result, seconds } = timed(() => solver.solve(input));
          return seconds / result.totalIterations;
        };
        // Until V8 has optimised the code and the workers have started.
        for (const end = performance.now() + WARM_UP_MILLISECONDS; performance.now() < end; ) secondsPerStep();
        runs.push({ name: ourRun(method, count), threads: count, secondsPerStep });
      }
    }
  }

  try {
    for (let round = 0; round < rounds; round++) {
      const key = ["steps", label.id, methods, threads, steps, missing === undefined, round];
      await journal.measure(key, async (): Promise<StepsRecord> => {
        if (runs.length === 0) await setUp();
        onProgress(`${label.name}: round ${round + 1} of ${rounds}`);
        const seconds: Record<string, number> = {};
        // The cores of a virtual machine can differ by half for minutes on end, so both contestants get the same one.
        // Each core has two rounds in a row, one in each order.
        for (const run of inTurn(runs, round)) {
          await petsc?.ask({ operation: "pin", turn: run.threads === 1 ? round >> 1 : undefined });
          seconds[run.name] = await run.secondsPerStep();
        }
        await petsc?.ask({ operation: "pin" });
        return { kind: "steps", system: label, threads, petsc: storage, seconds };
      });
    }
  } finally {
    for (const solver of solvers) solver.dispose();
    await petsc?.stop();
  }
}

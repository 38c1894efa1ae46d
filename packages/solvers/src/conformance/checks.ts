import type { InnerSolver } from "@spal/core";
import { InputError } from "@spal/kernels";
import { heap } from "@spal/kernels/wasm";
import { inexactSpal } from "../solve";
import { grid, type Specimen, scaled, specimens, wave } from "./specimens";
import { type Request, Trial } from "./trial";
import { brief, demand, haveSameBits } from "./violation";

/** A check throws if the solver fails it. `delta` is the tightest that the solver has to meet. */
export type Check = (inner: InnerSolver, delta: number) => void;

/** The published δ. */
const LOOSE = 0.5;
/** The rounding error in a measured accuracy, relative to δ. */
const ROUNDING = 1e-6;
/** The side of a grid whose products are shared among threads. */
const THREADED_SIDE = 150;

function withTrial<Result>(inner: InnerSolver, specimen: Specimen, use: (trial: Trial) => Result, threads = 1): Result {
  const trial = new Trial(inner, specimen, threads);
  try {
    trial.reset();
    return use(trial);
  } finally {
    trial.dispose();
  }
}

function meet(trial: Trial, request: Request, when = ""): Float64Array {
  const { d, accuracy } = trial.call(request);
  const violation = `‖r − Md‖ / ‖r‖ is ${brief(accuracy)}${when}, but δ is ${request.delta}.`;
  demand(accuracy <= request.delta * (1 + ROUNDING), violation);
  return d;
}

/** Three calls in a row, as in a run. Returns the last d, which any state of the solver has had time to affect. */
function run(trial: Trial, delta: number): Float64Array {
  meet(trial, { delta: Math.max(delta, LOOSE), seed: 1 });
  meet(trial, { delta, seed: 2 });
  return meet(trial, { delta, seed: 3 });
}

const meetsDeltaOn =
  (specimen: Specimen): Check =>
  (inner, delta) =>
    void withTrial(inner, specimen, (trial) => run(trial, delta));

const hasTheShape: Check = (inner) => {
  demand(typeof inner?.name === "string" && inner.name !== "", "An inner solver needs a name.");
  demand(typeof inner.bind === "function", "An inner solver needs a method bind.");
  const { relativeOmega = 1 } = inner;
  demand(Number.isFinite(relativeOmega) && relativeOmega > 0, "relativeOmega must be a finite number above 0.");
};

const usesTheNormOfTheTask: Check = (inner, delta) =>
  withTrial(inner, grid(), (trial) => {
    for (const multiplierWeight of [10, 0.1]) meet(trial, { delta, multiplierWeight }, " in the norm of task.accuracy");
  });

const stopsWhenTold: Check = (inner, delta) =>
  withTrial(inner, grid(), (trial) => {
    for (const steps of [1, 2, 3]) {
      trial.call({ delta, stopAt: steps });
      trial.call({ delta, stepsLeft: steps });
    }
    trial.reset();
    meet(trial, { delta }, " after a call that was cut short");
  });

const ignoresScale: Check = (inner, delta) => {
  for (const factor of [1e-18, 1e18]) {
    withTrial(inner, scaled(grid(), factor), (trial) => meet(trial, { delta }, ` for M times ${brief(factor)}`));
  }
};

const forgetsOnReset: Check = (inner, delta) =>
  withTrial(inner, grid(), (trial) => {
    const first = run(trial, delta);
    trial.reset();
    demand(haveSameBits(run(trial, delta), first), "After reset, the same calls must give the same bits.");
  });

const keepsBindingsApart: Check = (inner, delta) => {
  const alone = withTrial(inner, grid(), (trial) => run(trial, delta));
  const together = withTrial(inner, grid(), (trial) =>
    withTrial(inner, grid(9, -0.2), (other) => {
      run(other, delta);
      return run(trial, delta);
    }),
  );
  demand(haveSameBits(together, alone), "Another binding changed the result; keep all state in what bind returns.");
};

const ignoresThreads: Check = (inner) => {
  const specimen = grid(THREADED_SIDE);
  const [one, two] = [1, 2].map((threads) =>
    withTrial(inner, specimen, (trial) => trial.call({ delta: LOOSE, stepsLeft: 20 }).d, threads),
  );
  demand(haveSameBits(one, two), "The result must have the same bits for any number of threads.");
};

const followsOmega: Check = (inner, delta) =>
  withTrial(inner, grid(), (trial) => {
    if (!trial.psi.followsOmega) return;
    for (const omega of [0.5, 2, 0.25]) {
      trial.setOmega(omega);
      meet(trial, { delta }, ` after ω changed to ${omega}`);
    }
  });

const movesToNewValues: Check = (inner, delta) =>
  withTrial(inner, grid(), (trial) => {
    if (trial.psi.update === undefined) return;
    run(trial, delta);
    trial.update(scaled(grid(9, -0.2), 3));
    trial.reset();
    meet(trial, { delta }, " after update");
  });

const takesOrRefusesOperators: Check = (inner, delta) => {
  let trial: Trial;
  try {
    trial = new Trial(inner, { ...grid(), matrixFree: true });
  } catch (error) {
    demand(error instanceof InputError, `bind must refuse operators with an InputError, but threw ${error}`);
    return;
  }
  try {
    trial.reset();
    run(trial, delta);
  } finally {
    trial.dispose();
  }
};

const freesItsMemory: Check = (inner, delta) => {
  /** Returns what a second run took beyond the first. */
  const growth = (): number =>
    withTrial(inner, grid(), (trial) => {
      run(trial, delta);
      const before = heap.bytesInUse;
      trial.reset();
      run(trial, delta);
      return heap.bytesInUse - before;
    });
  // The first use of a kernel may take memory that is kept for the process.
  growth();
  const before = heap.bytesInUse;
  demand(growth() <= 0, "Memory grows from call to call; allocate in bind, or release what solve takes.");
  demand(heap.bytesInUse <= before, `${heap.bytesInUse - before} bytes were still in use after dispose.`);
};

const solvesASystem: Check = (inner) => {
  const { G, B } = grid();
  const system = { G, B, f: wave(G.rows, 3), g: wave(B.columns, 4) };
  for (const omega of [0.5, "auto"] as const) {
    const { converged, message } = inexactSpal(system, { inner, omega, maxIterations: 10_000, threads: 1 });
    demand(converged, `Inexact SPAL failed with omega ${omega}. ${message}`);
  }
};

/** Every check, by what a solver that passes it does. */
export function allChecks(): [name: string, check: Check][] {
  return [
    ["has a name and a method bind", hasTheShape],
    ...Object.entries(specimens()).map(([kind, specimen]): [string, Check] => [
      `meets δ and reports truly, with ${kind}`,
      meetsDeltaOn(specimen),
    ]),
    ["measures δ in the norm of the task", usesTheNormOfTheTask],
    ["stops when it is told to", stopsWhenTold],
    ["has no absolute threshold", ignoresScale],
    ["forgets its state on reset", forgetsOnReset],
    ["keeps its bindings apart", keepsBindingsApart],
    ["gives the same bits for any number of threads", ignoresThreads],
    ["follows ω, if it says so", followsOmega],
    ["moves to new values, if it has update", movesToNewValues],
    ["takes operators, or refuses them in bind", takesOrRefusesOperators],
    ["frees its memory", freesItsMemory],
    ["makes inexact SPAL converge", solvesASystem],
  ];
}

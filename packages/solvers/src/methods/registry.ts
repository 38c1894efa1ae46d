import { readSettings, type Settings } from "@spal/core";
import { check } from "@spal/kernels";
import { DirectEngine } from "../direct/engine";
import { BARZILAI_BORWEIN_OPTIONS, barzilaiBorwein } from "../inner/barzilai-borwein";
import type { IterativeInnerSolver } from "../inner/iterative";
import type { InexactSpalOptions, Method, SolveOptions } from "../options";
import { autoEngine } from "./auto";
import type { Engine } from "./engine";
import { exactEngine, uzawaEngine } from "./exact";
import { inexactEngine } from "./inexact";
import { krylovEngine } from "./krylov";

const FACTOR = ["ordering", "precision", "memoryLimit"];
const INEXACT = ["omega", "Q", "delta", "norm", "beta"];

/** The options of each method, beyond the common ones. */
const OPTIONS: Record<Method, readonly string[]> = {
  auto: FACTOR,
  spal: ["omega", "Q", ...FACTOR],
  inexact: [...INEXACT, "inner"],
  spalbb: [...INEXACT, ...BARZILAI_BORWEIN_OPTIONS],
  uzawa: ["gamma", "rho", "Q", ...FACTOR],
  gmres: ["restart", "preconditioner"],
  bicgstab: ["preconditioner"],
};

/** Inexact SPAL, which names the preconditioner of its inner solver among its choices. */
function withInnerSolver(options: InexactSpalOptions): Engine {
  const engine = inexactEngine(options);
  const preconditioner = (options.inner as IterativeInnerSolver | undefined)?.preconditioner;
  if (typeof preconditioner !== "string") return engine;
  return {
    load: (resident) => engine.load(resident),
    iterate: (iteration) => engine.iterate(iteration),
    takeDetails() {
      const details = engine.takeDetails();
      return { ...details, choices: { ...details.choices, preconditioner } };
    },
    dispose: () => engine.dispose(),
  };
}

/** For options that `readOptions` has passed. */
export function createEngine(options: SolveOptions): Engine {
  switch (options.method) {
    case "spal":
      return (options.omega ?? "auto") === "auto" && options.Q === undefined
        ? new DirectEngine(options)
        : exactEngine(options);
    case "inexact":
      return withInnerSolver(options);
    case "spalbb": {
      const { stepRule, stabilization, preconditioner, maxInnerSteps } = options;
      const inner = barzilaiBorwein({ stepRule, stabilization, preconditioner, maxInnerSteps });
      return withInnerSolver({ ...options, inner });
    }
    case "uzawa":
      return uzawaEngine(options);
    case "gmres":
    case "bicgstab":
      return krylovEngine(options.method, options);
    default:
      return autoEngine(options);
  }
}

/** Checks the common options, and that the method has the others. */
export function readOptions(options: SolveOptions): { method: Method; settings: Settings } {
  const method = check.choice("method", options?.method ?? "auto", Object.keys(OPTIONS) as Method[]);
  const settings = readSettings(options, ["method", ...OPTIONS[method]]);
  return { method, settings };
}

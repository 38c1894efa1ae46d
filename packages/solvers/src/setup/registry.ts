import { readSettings, type Settings } from "@spal/core";
import { check } from "@spal/kernels";
import { factorAttempts } from "../automatic/attempts";
import { defaultEngine } from "../automatic/default";
import { Driver } from "../automatic/driver";
import { FACTORIZATION_OPTIONS } from "../factors/factorizer";
import { BARZILAI_BORWEIN_OPTIONS } from "../inner/barzilai-borwein";
import type { FactorProgressOptions, Method, SolveOptions } from "../options";
import type { Engine } from "./engine";
import { krylovEngine } from "./krylov";
import { exactEngine, inexactEngine, spalbbEngine, uzawaEngine } from "./spal-family";

const INEXACT = ["omega", "Q", "delta", "norm", "beta"];

/** The options of each method, beyond the common ones. */
const OPTIONS: Record<Method, readonly string[]> = {
  auto: [...FACTORIZATION_OPTIONS, "coordinates", "nearNullSpace"],
  spal: ["omega", "Q", ...FACTORIZATION_OPTIONS],
  inexact: [...INEXACT, "inner"],
  spalbb: [...INEXACT, ...BARZILAI_BORWEIN_OPTIONS],
  uzawa: ["gamma", "rho", "Q", ...FACTORIZATION_OPTIONS],
  gmres: ["restart", "preconditioner"],
  bicgstab: ["preconditioner"],
};

/** For options that `readOptions` has passed. */
export function createEngine(options: SolveOptions): Engine {
  switch (options.method) {
    case "spal":
      return (options.omega ?? "auto") === "auto" && options.Q === undefined
        ? new Driver(factorAttempts(), options)
        : exactEngine(options);
    case "inexact":
      return inexactEngine(options);
    case "spalbb":
      return spalbbEngine(options);
    case "uzawa":
      return uzawaEngine(options);
    case "gmres":
    case "bicgstab":
      return krylovEngine(options.method, options);
    default:
      return defaultEngine(options);
  }
}

/** Checks the common options, and that the method has the others. */
export function readOptions(options: SolveOptions): { method: Method; settings: Settings } {
  const method = check.choice("method", options?.method ?? "auto", Object.keys(OPTIONS) as Method[]);
  const settings = readSettings(options, ["method", "onFactorProgress", ...OPTIONS[method]]);
  const { onFactorProgress } = options as FactorProgressOptions;
  if (onFactorProgress !== undefined && typeof onFactorProgress !== "function") {
    check.refuse("onFactorProgress", "a function", onFactorProgress);
  }
  return { method, settings };
}

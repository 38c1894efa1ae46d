import { type BoundInnerSolver, type Iteration, type ResidentSystem, Splitting } from "@spal/core";
import { check } from "@spal/kernels";
import { barzilaiBorwein } from "../inner/barzilai-borwein";
import type { InexactSpalOptions } from "../options";
import { schurScale } from "../outer/default-omega";
import { type InexactSpal, iterateInexactSpal, type Norm } from "../outer/inexact-spal";
import { FactoredWeight } from "../outer/weight";
import type { Choices } from "../result";
import type { Details, Engine } from "./engine";

function readDelta(delta: InexactSpalOptions["delta"] = 0.5): (k: number) => number {
  const checked = (value: unknown, k?: number): number =>
    typeof value === "number" && value >= 0 && value < 1
      ? value
      : check.refuse("delta", "at least 0 and below 1", value, k);
  if (typeof delta === "function") return (k) => checked(delta(k), k);
  const sequence = typeof delta === "object" && delta?.length > 0 ? Array.from(delta, checked) : [checked(delta)];
  return (k) => sequence[Math.min(k, sequence.length - 1)];
}

function checkOptions({ inner, omega = "auto", norm = "2", beta }: InexactSpalOptions): void {
  if (
    inner !== undefined &&
    (typeof inner !== "object" || typeof inner?.bind !== "function" || typeof inner.name !== "string")
  ) {
    check.refuse("inner", "an inner solver { name, bind }", inner);
  }
  if (omega !== "auto") check.positive("omega", omega);
  check.choice("norm", norm, ["2", "P"]);
  if (beta !== undefined && norm !== "P") check.refuse("beta", 'left out unless norm is "P"', beta);
  if (beta !== undefined) check.positive("beta", beta);
}

/** Inexact SPAL over any inner solver. `chooseOmega` serves when the caller gives none. */
export function inexactEngine(
  options: InexactSpalOptions,
  chooseOmega = (resident: ResidentSystem): number =>
    (options.inner?.relativeOmega ?? 1) * schurScale(resident, options.Q),
): Engine {
  checkOptions(options);
  const { inner = barzilaiBorwein(), omega = "auto", Q, beta = 1 } = options;
  const delta = readDelta(options.delta);
  let method: InexactSpal;
  let psi: BoundInnerSolver | undefined;
  let weight: FactoredWeight | undefined;
  let innerMisses = 0;

  function bind(splitting: Splitting): BoundInnerSolver {
    if (psi?.update) {
      psi.update(splitting);
      return psi;
    }
    psi?.dispose?.();
    psi = undefined;
    const bound = inner.bind(splitting);
    return typeof bound?.solve === "function"
      ? bound
      : check.refuse("inner", "a solver whose bind returns { solve }", bound);
  }

  return {
    load(resident: ResidentSystem): void {
      const splitting = new Splitting(resident, omega === "auto" ? chooseOmega(resident) : omega, Q);
      weight ??= new FactoredWeight(splitting.Q);
      const twoNorm: Norm = (v, known) => known ?? resident.space.norm(v);
      psi = bind(splitting);
      method = { splitting, psi, delta, norm: options.norm === "P" ? weight.pNorm(splitting, beta) : twoNorm };
      // Repacking K belongs to the setup, not to the first step.
      void resident.K;
    },
    iterate(iteration: Iteration): void {
      innerMisses = iterateInexactSpal(iteration, method);
    },
    takeDetails(): Details {
      const choices: Choices = {
        omega: method.splitting.omega,
        Q: Q === undefined ? "identity" : "given",
        inner: inner.name,
      };
      const details = { choices, innerMisses };
      innerMisses = 0;
      return details;
    },
    dispose(): void {
      weight?.dispose();
      psi?.dispose?.();
    },
  };
}

import type { Iteration, ResidentSystem } from "@spal/core";
import { check } from "@spal/kernels";
import { barzilaiBorwein } from "../inner/barzilai-borwein";
import type { InexactSpalOptions } from "../options";
import { AdaptiveDelta, PUBLISHED_DELTA } from "../outer/adaptive-delta";
import { AdaptiveOmega } from "../outer/adaptive-omega";
import { Binding } from "../outer/binding";
import { startingOmega } from "../outer/default-omega";
import { iterateInexactSpal } from "../outer/inexact-spal";
import type { Choices } from "../result";
import type { Details, Engine } from "./engine";

function readDelta(delta: InexactSpalOptions["delta"]): "auto" | ((k: number) => number) {
  if (delta === "auto") return delta;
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
  if (inner?.relativeOmega !== undefined) check.positive("inner.relativeOmega", inner.relativeOmega);
  if (omega !== "auto") check.positive("omega", omega);
  check.choice("norm", norm, ["2", "P"]);
  if (beta !== undefined && norm !== "P") check.refuse("beta", 'left out unless norm is "P"', beta);
  if (beta !== undefined) check.positive("beta", beta);
}

/** Inexact SPAL over any inner solver. With `fixOmega`, an ω that the caller leaves open is chosen once and stays. */
export function inexactEngine(options: InexactSpalOptions, fixOmega?: (resident: ResidentSystem) => number): Engine {
  checkOptions(options);
  const { inner = barzilaiBorwein(), omega = "auto", Q, beta = 1 } = options;
  const { delta: givenDelta = omega === "auto" ? "auto" : PUBLISHED_DELTA } = options;
  const delta = readDelta(givenDelta);
  const relativeOmega = omega === "auto" ? (inner.relativeOmega ?? 1) : 1;
  const binding = new Binding(inner, Q, options.norm === "P" ? beta : undefined);
  /** Every run starts from this ω, so that none depends on the runs before it. */
  let initialOmega: number;
  let adapts = false;
  let latest: { choices: Choices; innerMisses: number } | undefined;

  return {
    load(resident: ResidentSystem): void {
      initialOmega = omega !== "auto" ? omega : (fixOmega?.(resident) ?? startingOmega(resident, Q, relativeOmega));
      adapts = omega === "auto" && fixOmega === undefined && resident.space.sumOverPeers(resident.system.m) > 0;
      binding.load(resident, initialOmega);
      // Repacking K belongs to the setup, not to the first step.
      void resident.K;
    },
    iterate(iteration: Iteration): void {
      const { psi } = binding.at(iteration.resident, initialOmega);
      const adaptive = adapts ? new AdaptiveOmega(iteration, initialOmega, psi.followsOmega === true) : undefined;
      const run = iterateInexactSpal(iteration, {
        binding,
        omega: adaptive ?? initialOmega,
        delta: delta === "auto" ? new AdaptiveDelta(iteration, relativeOmega) : delta,
      });
      const choices = {
        ...(adaptive && { omega: run.omega, omegaCuts: adaptive.cuts }),
        ...(delta === "auto" && { delta: run.delta }),
      };
      latest = { choices, innerMisses: run.misses };
    },
    takeDetails(): Details {
      const choices: Choices = {
        omega: initialOmega,
        ...(adapts && { initialOmega, omegaCuts: 0 }),
        ...latest?.choices,
        Q: Q === undefined ? "identity" : "given",
        inner: inner.name,
      };
      const details = { choices, innerMisses: latest?.innerMisses ?? 0 };
      latest = undefined;
      return details;
    },
    dispose: () => binding.dispose(),
  };
}

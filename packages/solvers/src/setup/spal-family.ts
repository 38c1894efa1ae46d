// Sets the named methods of the SPAL family up: each is a loop of methods/, an inner solver, and a steering.
import type { InnerSolver, Iteration, LoadedSystem } from "@spal/core";
import { balance } from "@spal/factor";
import { type CsrMatrix, check } from "@spal/kernels";
import type { SplitControl } from "../control/control";
import { AdaptiveDelta, PUBLISHED_DELTA } from "../control/delta";
import { AdaptiveOmega } from "../control/omega";
import { schurScale, startingOmega } from "../control/starting-omega";
import { Steering } from "../control/steering";
import { equilibratedWeight } from "../factors/system-factors";
import { barzilaiBorwein } from "../inner/barzilai-borwein";
import { Binding } from "../inner/binding";
import { describedFactorization } from "../inner/factorization";
import type { IterativeInnerSolver } from "../inner/iterative";
import { iterateInexactSpal } from "../methods/inexact-spal";
import { iterateSpal } from "../methods/spal";
import { iterateUzawa } from "../methods/uzawa";
import type { InexactSpalOptions, SpalbbOptions, SpalOptions, UzawaOptions } from "../options";
import type { Choices } from "../result";
import type { Details, Engine } from "./engine";

/** The inner accuracy that counts as exact: far below any contraction that the outer step can show. */
const EXACT_DELTA = 1e-7;
/** The ω of an exact method, relative to the Schur complement: small for fast contraction, large for a stable factor. */
const EXACT_OMEGA = 1e-7;

type Loop = (iteration: Iteration, control: SplitControl) => void;

interface FamilyMember {
  readonly loop: Loop;
  readonly inner: InnerSolver;
  /** Whether Ψ is a factor. An ω that the caller leaves open is then chosen once, and stays. */
  readonly exact: boolean;
  /** What the inner solver adds to the choices. */
  innerChoices(): Choices;
}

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

function equilibrated(loaded: LoadedSystem, inRows: boolean): Float64Array {
  const { system } = loaded;
  if (system.matrixFree)
    check.refuse("Q", "a matrix or its diagonal, since an operator cannot be equilibrated", "equilibrated");
  return equilibratedWeight(balance(inRows ? loaded.heapMatrix : (system.join() as CsrMatrix)), system.n);
}

function familyEngine(options: InexactSpalOptions, { loop, inner, exact, innerChoices }: FamilyMember): Engine {
  const {
    omega = "auto",
    Q: givenQ,
    beta = 1,
    delta: givenDelta = omega === "auto" ? "auto" : PUBLISHED_DELTA,
  } = options;
  const delta = readDelta(givenDelta);
  const relativeOmega = omega === "auto" ? (inner.relativeOmega ?? 1) : 1;
  const binding = new Binding(inner, options.norm === "P" ? beta : undefined);
  /** Every run starts from this ω, so that none depends on the runs before it. */
  let initialOmega: number;
  let adapts = false;
  let latest: Details | undefined;

  return {
    load(loaded: LoadedSystem): void {
      loaded.store(exact ? "rows" : "packed");
      const Q = givenQ === "equilibrated" ? equilibrated(loaded, exact) : givenQ;
      if (omega !== "auto") initialOmega = omega;
      else initialOmega = exact ? EXACT_OMEGA * schurScale(loaded, Q) : startingOmega(loaded, Q, relativeOmega);
      adapts = omega === "auto" && !exact && loaded.space.sumOverPeers(loaded.system.m) > 0;
      binding.load(loaded, initialOmega, Q);
    },
    iterate(iteration: Iteration): void {
      const { psi } = binding.at(iteration.loaded, initialOmega);
      const adaptive = adapts ? new AdaptiveOmega(iteration, initialOmega, psi.followsOmega === true) : undefined;
      const deltas = delta === "auto" ? new AdaptiveDelta(iteration, relativeOmega) : delta;
      const steering = new Steering(iteration, binding, adaptive ?? initialOmega, deltas);
      loop(iteration, steering);
      const choices = {
        ...(adaptive && { omega: steering.omegaK, omegaCuts: adaptive.cuts }),
        ...(delta === "auto" && { delta: steering.deltaK }),
      };
      latest = { choices, innerMisses: steering.misses };
    },
    takeDetails(): Details {
      const choices: Choices = {
        omega: initialOmega,
        ...(adapts && { initialOmega, omegaCuts: 0 }),
        ...latest?.choices,
        Q: givenQ === undefined ? "identity" : givenQ === "equilibrated" ? givenQ : "given",
        inner: inner.name,
        ...innerChoices(),
      };
      const details = { choices, innerMisses: latest?.innerMisses ?? 0 };
      latest = undefined;
      return details;
    },
    dispose: () => binding.dispose(),
  };
}

export function inexactEngine(options: InexactSpalOptions): Engine {
  checkOptions(options);
  const { inner = barzilaiBorwein() } = options;
  const { preconditioner } = inner as IterativeInnerSolver;
  const innerChoices = (): Choices => (typeof preconditioner === "string" ? { preconditioner } : {});
  return familyEngine(options, { loop: iterateInexactSpal, inner, exact: false, innerChoices });
}

export function spalbbEngine(options: SpalbbOptions): Engine {
  const { stepRule, stabilization, preconditioner, maxInnerSteps } = options;
  return inexactEngine({
    ...options,
    inner: barzilaiBorwein({ stepRule, stabilization, preconditioner, maxInnerSteps }),
  });
}

export function exactEngine(options: SpalOptions, loop: Loop = iterateSpal): Engine {
  const inner = describedFactorization(options);
  const own = { omega: options.omega, Q: options.Q, delta: EXACT_DELTA };
  checkOptions(own);
  return familyEngine(own, { loop, inner, exact: true, innerChoices: inner.takeChoices });
}

export function uzawaEngine({ gamma, rho, ...options }: UzawaOptions): Engine {
  if (gamma !== undefined) check.positive("gamma", gamma);
  if (rho !== undefined) check.positive("rho", rho);
  const gammaOverRho = gamma !== undefined && rho !== undefined ? gamma / rho : 1;
  const loop: Loop = (iteration, control) => iterateUzawa(iteration, control, gammaOverRho);
  return exactEngine({ ...options, omega: gamma ?? rho }, loop);
}

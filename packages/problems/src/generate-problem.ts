import { check, InputError } from "@spal/kernels";
import { cavity3dPart } from "./flow/cavity3d-part";
import { cavity, cavity3d, obstacle, recirculatingWind, step } from "./flow/flows";
import { navierStokesProblem, oseenProblem, stokesDarcyProblem } from "./flow/problems";
import type { PartOptions, Problem, ProblemOptions, ProblemPart } from "./problem";

export const problemNames = ["cavity", "obstacle", "step", "stokes-darcy", "cavity3d"] as const;

export type ProblemName = (typeof problemNames)[number];

/** Keeps the entries of G from overflowing. */
const MAX_VISCOSITY = 1e300;

/** One level more would have over 2³¹ unknowns. */
const MOST_LEVEL_IN_PARTS = 9;

interface Family {
  /** Below this level, cells do not fit the geometry or leave too few velocities to determine the pressure. */
  readonly least: number;
  /** Above this level, what must be held at once does not fit in WebAssembly's 4 GiB. */
  readonly most: number;
  readonly usesPicard: boolean;
  generate(options: ProblemOptions): Problem;
}

const families: Record<ProblemName, Family> = {
  cavity: { least: 2, most: 9, usesPicard: true, generate: (options) => navierStokesProblem(cavity, options) },
  obstacle: { least: 4, most: 8, usesPicard: true, generate: (options) => navierStokesProblem(obstacle, options) },
  step: { least: 3, most: 8, usesPicard: true, generate: (options) => navierStokesProblem(step, options) },
  "stokes-darcy": { least: 1, most: 9, usesPicard: false, generate: stokesDarcyProblem },
  cavity3d: {
    least: 2,
    most: 6,
    usesPicard: false,
    generate: (options) => oseenProblem(cavity3d, recirculatingWind, options),
  },
};

/** The smallest and largest level at which a problem can be generated. */
export function problemLevels(name: ProblemName): { least: number; most: number } {
  const { least, most } = families[check.choice("problem", name, problemNames)];
  return { least, most };
}

/** Assembles a flow problem. `solve` takes the result as it is. */
export function generateProblem(name: ProblemName, options: ProblemOptions): Problem {
  const family = families[check.choice("problem", name, problemNames)];
  check.keys("options", options, ["level", "viscosity", "picardSteps", "threads", "onProgress"]);
  const { level, viscosity, picardSteps, threads, onProgress } = options;
  checkLevel(name, level);
  checkViscosity(viscosity);
  if (picardSteps !== undefined) {
    if (!family.usesPicard)
      throw new InputError("picardSteps", `${name} is a linear problem: it takes no Picard steps.`);
    check.integer("picardSteps", picardSteps);
  }
  if (threads !== undefined) check.integer("threads", threads, 1);
  if (onProgress !== undefined && typeof onProgress !== "function")
    check.refuse("onProgress", "a function", onProgress);
  return family.generate(options);
}

/** One of several parts of `cavity3d`, for a process that solves it with others. Time and memory are those of the part. */
export function generatePart(name: "cavity3d", options: PartOptions): ProblemPart {
  if (name !== "cavity3d") check.refuse("problem", "cavity3d, since only cavity3d can be generated in parts", name);
  check.keys("options", options, ["level", "viscosity", "part", "parts"]);
  const { least, most } = families[name];
  const level = check.integer("level", options.level, least, MOST_LEVEL_IN_PARTS);
  const parts = check.integer("parts", options.parts, 1);
  // A level has eight times the unknowns of the one before, and a process holds twice those of the last whole one.
  const needed = 8 ** (level - most) / 2;
  if (parts < needed) {
    throw new InputError(
      "level",
      `level ${level} needs at least ${needed} parts, each within 4 GiB, but has ${parts}.`,
    );
  }
  return cavity3dPart(
    level,
    checkViscosity(options.viscosity),
    check.integer("part", options.part, 0, parts - 1),
    parts,
  );
}

const checkViscosity = (viscosity: number): number =>
  check.number("viscosity", viscosity, `above 0 and at most ${MAX_VISCOSITY}`, (nu) => nu > 0 && nu <= MAX_VISCOSITY);

function checkLevel(name: ProblemName, level: number): void {
  const { least, most } = families[name];
  const range = `a whole number from ${least} to ${most} for ${name}`;
  check.number("level", level, range, Number.isInteger);
  if (level >= least && level <= most) return;
  const reason = level < least ? "too coarse for the geometry" : "too large for the solver's 4 GiB of memory";
  throw new InputError("level", `level must be ${range}, but is ${level}, which is ${reason}.`);
}

// The problems and methods that the page offers.
import type { ProblemName } from "@spal/problems";
import type { SolveAsyncOptions } from "@spal/solvers";

export interface ProblemChoice {
  readonly title: string;
  /** The levels that are worth waiting for in a browser, and the one to start at. */
  readonly levels: { readonly least: number; readonly usual: number; readonly most: number };
}

export const PROBLEMS: Record<ProblemName, ProblemChoice> = {
  cavity: { title: "Lid-driven cavity", levels: { least: 3, usual: 5, most: 8 } },
  step: { title: "Backward-facing step", levels: { least: 3, usual: 5, most: 7 } },
  obstacle: { title: "Flow round an obstacle", levels: { least: 4, usual: 5, most: 7 } },
  "stokes-darcy": { title: "Stokes over Darcy", levels: { least: 2, usual: 4, most: 7 } },
  cavity3d: { title: "Cavity in three dimensions", levels: { least: 2, usual: 4, most: 5 } },
};

/** Lines differ in their dashes too, for those who cannot tell the colours apart. */
export interface Line {
  readonly title: string;
  readonly colour: string;
  readonly dash?: number[];
}

export interface MethodChoice extends Line {
  readonly options: SolveAsyncOptions;
  readonly takesOmega?: boolean;
  readonly checked?: boolean;
}

export const SPALBB: MethodChoice = {
  title: "SPALBB",
  colour: "#d55e00",
  options: { method: "spalbb" },
  takesOmega: true,
  checked: true,
};

export const METHODS: readonly MethodChoice[] = [
  { title: "Default", colour: "#1b2430", options: {}, checked: true },
  {
    title: "Exact SPAL",
    colour: "#0072b2",
    dash: [8, 3],
    options: { method: "spal" },
    takesOmega: true,
    checked: true,
  },
  SPALBB,
  { title: "SPALBB, adaptive ω", colour: "#b98200", dash: [2, 2], options: { method: "spalbb" } },
  { title: "GMRES", colour: "#00875f", dash: [5, 3], options: { method: "gmres" }, checked: true },
  { title: "BiCGSTAB", colour: "#b4568c", dash: [8, 2, 2, 2], options: { method: "bicgstab" } },
];

/** A sweep goes outwards from the middle, since the runs at either end are the long ones. */
export const SWEEP_EXPONENTS = [-2, -2.5, -1.5, -3, -1, -3.5, -0.5, -4, 0, -4.5, -5];

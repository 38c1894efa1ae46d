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
  /** Its name in the page's address. */
  readonly name: string;
  /** What it is, in a line. */
  readonly summary: string;
  readonly options: SolveAsyncOptions;
  readonly takesOmega?: boolean;
  readonly checked?: boolean;
}

export const SPALBB: MethodChoice = {
  name: "spalbb",
  title: "SPALBB",
  summary: "No factor: gradient steps with M.",
  colour: "#d55e00",
  options: { method: "spalbb" },
  takesOmega: true,
  checked: true,
};

export const METHODS: readonly MethodChoice[] = [
  {
    name: "auto",
    title: "Default",
    summary: "Chooses the method and ω itself.",
    colour: "#1b2430",
    options: {},
    checked: true,
  },
  {
    name: "spal",
    title: "Exact SPAL",
    summary: "Factors M, the matrix shifted by ω.",
    colour: "#0072b2",
    dash: [8, 3],
    options: { method: "spal" },
    takesOmega: true,
    checked: true,
  },
  SPALBB,
  {
    name: "spalbb-adaptive",
    title: "SPALBB, adaptive ω",
    summary: "The same, tuning ω as it goes.",
    colour: "#b98200",
    dash: [2, 2],
    options: { method: "spalbb" },
  },
  {
    name: "gmres",
    title: "GMRES",
    summary: "Restarted Krylov, no preconditioner.",
    colour: "#00875f",
    dash: [5, 3],
    options: { method: "gmres" },
    checked: true,
  },
  {
    name: "bicgstab",
    title: "BiCGSTAB",
    summary: "Krylov in little memory, but erratic.",
    colour: "#b4568c",
    dash: [8, 2, 2, 2],
    options: { method: "bicgstab" },
  },
];

/** A sweep goes outwards from the middle, since the runs at either end are the long ones. */
export const SWEEP_EXPONENTS = [-2, -2.5, -1.5, -3, -1, -3.5, -0.5, -4, 0, -4.5, -5];

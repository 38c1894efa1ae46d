// The three ways to a flow problem, from options that have been checked.
import { type CsrMatrix, check } from "@spal/kernels";
import type { Point } from "../elements/element";
import { nodeCount } from "../elements/mesh";
import { readFluid, readPorous, withZeroMean } from "../fields/fields";
import type { Problem, ProblemOptions } from "../problem";
import { discretiseOseen, type Flow, type Oseen, windAtNodes } from "./oseen";
import { picardWind } from "./picard";
import { CONDUCTIVITY, discretiseStokesDarcy } from "./stokes-darcy";

const ASSEMBLY = "Assembling the system";

/** The Oseen system whose wind comes from Picard's iteration. */
export function navierStokesProblem(flow: Flow, options: ProblemOptions): Problem {
  const { level, viscosity, picardSteps: steps = 9, threads, onProgress } = options;
  const start = (description: string, completed: number) => onProgress?.({ description, completed, total: steps + 2 });
  start("Solving the Stokes problem", 0);
  const oseen = discretiseOseen(flow, level, viscosity);
  const wind = picardWind(oseen, { steps, threads, onStep: (step) => start(`Picard step ${step} of ${steps}`, step) });
  start(ASSEMBLY, steps + 1);
  return withWind(oseen, wind);
}

/** The Oseen system whose wind is given by a formula. */
export function oseenProblem(flow: Flow, windAt: (point: Point) => Point, options: ProblemOptions): Problem {
  options.onProgress?.({ description: ASSEMBLY, completed: 0, total: 1 });
  const oseen = discretiseOseen(flow, options.level, options.viscosity);
  return withWind(oseen, windAtNodes(oseen.mesh, windAt));
}

export function stokesDarcyProblem({ level, viscosity, onProgress }: ProblemOptions): Problem {
  onProgress?.({ description: ASSEMBLY, completed: 0, total: 1 });
  const system = discretiseStokesDarcy(level, viscosity);
  const { B, mesh, porousMesh } = system;
  return {
    ...system,
    fields(solution) {
      const { x, y } = copySolution(solution, B);
      const heads = nodeCount(porousMesh);
      return {
        ...readFluid(mesh, x.subarray(heads), y),
        porous: readPorous(porousMesh, x.slice(0, heads), CONDUCTIVITY),
      };
    },
  };
}

function withWind({ B, g, mesh, pressureMass, isEnclosed, momentum }: Oseen, wind: Float64Array): Problem {
  const { G, f } = momentum(wind);
  function fields(solution: Solution) {
    const { x, y } = copySolution(solution, B);
    return readFluid(mesh, x, isEnclosed ? withZeroMean(y, pressureMass) : y);
  }
  return { G, B, f, g, mesh, pressureMass, fields };
}

type Solution = Parameters<Problem["fields"]>[0];

function copySolution(solution: Solution, B: CsrMatrix): { x: Float64Array; y: Float64Array } {
  check.finiteArray("x", solution?.x, B.rows);
  check.finiteArray("y", solution.y, B.columns);
  return { x: new Float64Array(solution.x), y: new Float64Array(solution.y) };
}

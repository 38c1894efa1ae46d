import { type AssembledResult, type BlockSystem, type SolveOptions, solve } from "@spal/solvers";
import { messageOf } from "../processes/child";
import { timed } from "../processes/node";
import type { Journal } from "../results/journal";
import type { PaperRecord } from "../results/records";
import { joined, relativeResidual } from "../systems/residual";
import type { StoredSystem } from "../systems/stored";
import type { PlugIn } from "./plug-in";
import { methodTitle } from "./published";

export const PAPER_METHODS = ["bicgstab", "gmres", "spalbb", "default"] as const;

export interface PaperSettings {
  readonly methods: readonly (typeof PAPER_METHODS)[number][];
  readonly restart: readonly number[];
  readonly omega: readonly (number | "auto")[];
  readonly plugIns: readonly PlugIn[];
  readonly threads: number;
  readonly timeLimit?: number;
}

interface Row extends Pick<PaperRecord, "method" | "parameter" | "inner"> {
  readonly options: SolveOptions & { tolerance: number };
  readonly digest?: string;
}

const AS_PUBLISHED = { tolerance: 1e-6, maxIterations: 100_000 };
const DEFAULT_TOLERANCE = 1e-10;
const HISTORY_POINTS = 150;
const STEPS_BETWEEN_MESSAGES = 1000;

function rowsOf({ methods, restart, omega, plugIns }: PaperSettings): Row[] {
  const builtIn: Record<(typeof PAPER_METHODS)[number], Row[]> = {
    bicgstab: [{ method: "bicgstab", options: { method: "bicgstab", ...AS_PUBLISHED } }],
    gmres: restart.map((parameter) => ({
      method: "gmres",
      parameter,
      options: { method: "gmres", restart: parameter, ...AS_PUBLISHED },
    })),
    spalbb: omega.map((parameter) => ({
      method: "spalbb",
      parameter,
      options: { method: "spalbb", omega: parameter, ...AS_PUBLISHED },
    })),
    default: [{ method: "default", options: { tolerance: DEFAULT_TOLERANCE } }],
  };
  const pluggedIn = plugIns.flatMap(({ solver, digest }) =>
    omega.map((parameter): Row => {
      const options = { method: "inexact", inner: solver, omega: parameter, ...AS_PUBLISHED } as const;
      return { method: "inexact", parameter, inner: solver.name, digest, options };
    }),
  );
  return [...methods.flatMap((method) => builtIn[method]), ...pluggedIn];
}

/** Runs each row of the paper's table on one system, once. */
export async function measurePaper(
  system: StoredSystem,
  settings: PaperSettings,
  { journal, onProgress }: { journal: Journal; onProgress(message: string): void },
): Promise<void> {
  const { threads, timeLimit } = settings;
  let input: BlockSystem | undefined;
  for (const { options, digest, ...row } of rowsOf(settings)) {
    await journal.measure(["paper", system.label.id, row, digest, threads, timeLimit], (): PaperRecord => {
      input ??= system.input() as BlockSystem;
      const given = input;
      const record = { kind: "paper", system: system.label, ...row, threads } as const;
      const failure = { ...record, converged: false, reason: "", history: [] };
      const title = `${system.label.name}: ${methodTitle(failure)}`;
      const onIteration = ({ iteration, residual }: { iteration: number; residual: number }): void => {
        if (iteration % STEPS_BETWEEN_MESSAGES === 0)
          onProgress(`${title}, step ${iteration}, ${residual.toExponential(1)}`);
      };
      onProgress(title);
      try {
        const { result, seconds } = timed(() => solve(given, { ...options, threads, timeLimit, onIteration }));
        const z = (result as AssembledResult).z ?? joined(result.x, result.y);
        const residual = relativeResidual(system.matrix("K"), z, system.vector("b"));
        const converged = residual <= options.tolerance;
        const reason = result.converged && !converged ? "claimed a residual that it did not reach" : result.reason;
        const outer = row.method === "bicgstab" || row.method === "gmres" ? undefined : result.outerIterations;
        const history = sample(result.history);
        return { ...record, converged, reason, outer, total: result.totalIterations, seconds, residual, history };
      } catch (error) {
        return { ...failure, reason: messageOf(error) };
      }
    });
  }
}

/** Evenly spaced steps, with the first and the last. */
export function sample(history: ArrayLike<number>): [number, number][] {
  const points = Math.min(history.length, HISTORY_POINTS);
  return Array.from({ length: points }, (_, k): [number, number] => {
    const step = Math.round((k * (history.length - 1)) / Math.max(points - 1, 1));
    return [step, Number(history[step].toPrecision(3))];
  }).filter(([, residual]) => residual > 0 && residual < Infinity);
}

import * as Plot from "@observablehq/plot";
import { groupBy, sortedBy } from "../collections";
import { methodTitle, type PublishedRun, publishedRuns } from "../paper/published";
import type { PaperRecord } from "../results/records";
import {
  colourScale,
  decades,
  type Figure,
  type Gallery,
  type Legend,
  legendOf,
  powerLabel,
  shortLabel,
} from "./figure";

const TRADE_OFF = legendOf(["Total steps", "Outer steps"], "Total steps");

/** The histories of runs that diverge are cut off here. */
const HIGHEST_RESIDUAL = 100;

export function paperGalleries(records: readonly PaperRecord[]): Gallery[] {
  const bySystem = (runs: readonly PaperRecord[]): PaperRecord[][] => groupBy(runs, ({ system }) => system.id);
  const histories = records.filter(({ method, history }) => method !== "default" && history.length > 1);
  const legend = legendOf(
    histories.map(methodTitle),
    histories.filter(({ parameter }) => parameter === "auto").map(methodTitle)[0],
  );
  const spalbb = bySystem(records.filter(({ method, converged }) => method === "spalbb" && converged));
  return [
    {
      title: "Convergence",
      note: "The relative residual at evenly spaced steps. A BiCGSTAB step has two products, and every other step one.",
      legend,
      figures: bySystem(histories).map((runs) => convergence(runs, legend)),
    },
    {
      title: "The ω trade-off",
      note: "A smaller ω means fewer outer steps, each of them harder. Lines are measured here, rings are published, and the dashed line is the total with automatic ω.",
      legend: TRADE_OFF,
      figures: spalbb.filter((runs) => runs.filter(({ parameter }) => parameter !== "auto").length > 1).map(tradeOff),
    },
  ];
}

function convergence(runs: readonly PaperRecord[], legend: Legend): Figure {
  const points = runs.flatMap((run, series) =>
    run.history.map(([step, residual]) => ({ step, residual, series, method: methodTitle(run) })),
  );
  const range = points.map(({ residual }) => Math.min(Math.max(residual, 1e-6), HIGHEST_RESIDUAL));
  const plot: Plot.PlotOptions = {
    x: { label: "Steps", tickFormat: shortLabel, ticks: 5 },
    y: { ...decades(range, powerLabel), label: "Residual" },
    color: colourScale(legend),
    marks: [
      Plot.line(points, {
        x: "step",
        y: "residual",
        z: "series",
        stroke: "method",
        strokeWidth: 1.5,
        clip: true,
        title: "method",
      }),
    ],
  };
  return { title: runs[0].system.name, plot };
}

function tradeOff(runs: readonly PaperRecord[]): Figure {
  const { system } = runs[0];
  const pointsOf = (list: readonly PublishedRun[]) =>
    sortedBy(
      list.filter(({ parameter }) => parameter !== "auto"),
      ({ parameter }) => Number(parameter),
    ).flatMap(({ parameter, outer = 1, total = 1 }) => [
      { omega: Number(parameter), steps: total, series: "Total steps" },
      { omega: Number(parameter), steps: outer, series: "Outer steps" },
    ]);
  const ours = pointsOf(runs);
  const published = pointsOf(publishedRuns(system).filter(({ method, converged }) => method === "spalbb" && converged));
  const automatic = runs.flatMap(({ parameter, total }) => (parameter === "auto" ? (total ?? []) : []));
  const all = [...ours, ...published];
  const position = { x: "omega", y: "steps", z: "series", stroke: "series" };
  const plot: Plot.PlotOptions = {
    x: {
      ...decades(
        all.map(({ omega }) => omega),
        powerLabel,
      ),
      label: "ω",
      inset: 8,
    },
    y: { ...decades([...all.map(({ steps }) => steps), ...automatic], shortLabel), label: "Steps" },
    color: colourScale(TRADE_OFF),
    marks: [
      Plot.ruleY(automatic, { strokeDasharray: "4 3" }),
      Plot.line(ours, position),
      Plot.dot(published, { ...position, r: 4 }),
    ],
  };
  return { title: system.name, plot };
}

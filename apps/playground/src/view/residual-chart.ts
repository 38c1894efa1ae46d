import type uPlot from "uplot";
import { METHODS } from "../catalogue";
import type { Run } from "../run";
import { element } from "./dom";
import { createPlot, decades, logarithmicAxis, seriesOf } from "./plot";

/** Each step that is drawn lies this factor beyond the one before, which is about a pixel. */
const SAMPLING = 1.02;
/** Residuals beyond these are drawn at the edge. */
const [FLOOR, CEILING] = [1e-17, 1e6];

const clamp = (residual: number): number | null =>
  Number.isFinite(residual) ? Math.min(Math.max(residual, FLOOR), CEILING) : null;

/** One method takes two steps and another twenty thousand, so the steps are on a scale that is logarithmic beyond 1. */
export class ResidualChart {
  private readonly plot: uPlot;

  constructor() {
    const lastPoint = (plot: uPlot, series: number): number[] =>
      [Array.from(plot.data[series]).findLastIndex((value) => value !== null)].filter((index) => index >= 0);
    const curves = METHODS.map(seriesOf).map((series) => ({
      ...series,
      points: { ...series.points, filter: lastPoint },
    }));
    this.plot = createPlot(element("residuals"), {
      scales: {
        x: { time: false, distr: 4, range: (_plot, _least, most) => [0, Math.max(1.2 * (most ?? 0), 10)] },
        y: { distr: 3, range: (_plot, least, most) => [(least ?? 1e-6) / 5, 2 * Math.max(most ?? 1, 1)] },
      },
      axes: [
        {
          ...logarithmicAxis("Steps, inner ones included"),
          size: 30,
          splits: (_plot, _axis, _least, most) => [0, ...decades(1, most)],
        },
        logarithmicAxis("‖b − Kz‖ / ‖b‖"),
      ],
      series: [{}, { stroke: "#8893a1", width: 1, points: { show: false } }, ...curves],
    });
  }

  show(runs: readonly Run[], tolerance = 1e-6): void {
    const ends = runs.map(({ history }) => Math.max(history.length - 1, 0));
    const last = Math.max(...ends, 10);
    const sampled = new Set([...ends, last]);
    for (let step = 0; step < last; step = Math.max(step + 1, Math.floor(step * SAMPLING))) sampled.add(step);
    const steps = [...sampled].sort((a, b) => a - b);
    const curves = METHODS.map((method) => {
      const history = runs.find((run) => run.method === method)?.history ?? [];
      return steps.map((step) => clamp(history[step]));
    });
    this.plot.setData([steps, steps.map(() => tolerance), ...curves]);
  }
}

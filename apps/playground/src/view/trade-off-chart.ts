import type { Line } from "../catalogue";
import type { Run } from "../run";
import { create, element, swatch } from "./dom";
import { count, short } from "./format";
import { createPlot, logarithmicAxis, seriesOf } from "./plot";

interface Work {
  readonly omega: number;
  readonly outer: number;
  readonly all: number;
  readonly converged: boolean;
}

const LINES: (Line & { of(work: Work): number })[] = [
  { title: "Outer steps", colour: "#0072b2", dash: [8, 3], of: ({ outer }) => outer },
  { title: "Inner steps per outer step", colour: "#00875f", dash: [2, 2], of: ({ all, outer }) => all / outer },
  { title: "All steps", colour: "#d55e00", of: ({ all }) => all },
];

/** The work of SPALBB for each ω that has been tried on the current system. */
export class TradeOffChart {
  private readonly tried = new Map<number, Work>();
  private readonly plot = createPlot(element("trade-off"), {
    scales: {
      x: { time: false, distr: 3, range: () => [7e-6, 1.4] },
      y: { distr: 3, range: (_plot, _least, most) => [0.7, 2 * Math.max(most ?? 0, 1000)] },
    },
    axes: [{ ...logarithmicAxis("ω"), size: 30 }, logarithmicAxis("Steps")],
    series: [{}, ...LINES.map(seriesOf)],
  });

  constructor() {
    element("trade-off-legend").append(...LINES.map((line) => create("span", {}, swatch(line), line.title)));
  }

  has(omega: number): boolean {
    return this.tried.has(omega);
  }

  add({ omega, result }: Run): void {
    if (omega === undefined || result === undefined) return;
    const { outerIterations: outer, totalIterations: all, converged } = result;
    this.tried.set(omega, { omega, outer, all, converged });
    this.show();
  }

  clear(): void {
    this.tried.clear();
    this.show();
  }

  private show(): void {
    const tried = [...this.tried.values()].sort((a, b) => a.omega - b.omega);
    const solved = tried.filter(({ converged, outer }) => converged && outer > 0);
    this.plot.setData([solved.map(({ omega }) => omega), ...LINES.map((line) => solved.map(line.of))]);
    const [best] = solved.toSorted((a, b) => a.all - b.all);
    const failed = tried.filter(({ converged }) => !converged).map(({ omega }) => short(omega));
    element("trade-off-note").textContent = [
      best
        ? `Least work so far: ${count(best.all)} steps within ${count(best.outer)} outer steps, at ω = ${short(best.omega)}.`
        : "",
      failed.length > 0 ? `No convergence at ω = ${failed.join(", ")}.` : "",
    ].join(" ");
  }
}

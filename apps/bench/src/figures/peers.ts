import * as Plot from "@observablehq/plot";
import { distinct, groupBy, sortedBy } from "../collections";
import { peerTitle, SPAL } from "../peers/catalogue";
import type { Contest, Standing } from "../peers/standings";
import { unknowns } from "../results/records";
import { performanceProfile } from "../statistics";
import { plural } from "../tables/table";
import { colourScale, decades, type Figure, type Gallery, type Legend, legendOf, shortLabel } from "./figure";

const entrants = ({ ours, peers }: Contest): Standing[] =>
  [...(ours ? [ours] : []), ...peers].filter(({ sample }) => sample.status !== "missing");

const nameOf = ({ sample }: Standing): string => peerTitle(sample.peer);

export function peerGalleries(all: readonly Contest[]): Gallery[] {
  const contests = all.filter(({ variant }) => variant === "default");
  const legend = legendOf(contests.flatMap(entrants).map(nameOf), peerTitle(SPAL.peer));
  const solved = contests.filter((contest) => entrants(contest).some((one) => one.solved));
  const families = groupBy(solved, familyName);
  // A profile is fair only over systems on which everyone ran.
  const fields = groupBy(solved, (contest) => entrants(contest).map(nameOf).sort().join());
  return [
    {
      title: "Time against size",
      note: "The cold time of each peer at its best configuration. A run that failed or passed the time limit has no point.",
      legend,
      figures: families.map((family) => timeAgainstSize(family, legend)),
    },
    {
      title: "Performance profile",
      note: "The share of the systems that a solver finishes within a factor of the fastest, cold. Systems with the same entrants share a plot.",
      legend,
      figures: fields.filter(([first]) => entrants(first).length > 1).map((field) => profile(field, legend)),
    },
  ];
}

function familyName({ system, cores, tolerance, options }: Contest): string {
  const unrelated = system.problem === undefined ? "Files" : "The corpus";
  const family = system.level === undefined ? unrelated : `${system.problem}, ν = ${system.viscosity}`;
  return `${family}, to ${tolerance.toExponential()} on ${plural(cores, "core")} ${options ?? ""}`.trim();
}

function timeAgainstSize(family: readonly Contest[], legend: Legend): Figure {
  const points = sortedBy(family, ({ system }) => unknowns(system)).flatMap((contest) =>
    entrants(contest)
      .filter((one) => one.solved)
      .map((one) => ({ size: unknowns(contest.system), seconds: one.seconds, solver: nameOf(one) })),
  );
  const position = { x: "size", y: "seconds" };
  const plot: Plot.PlotOptions = {
    x: {
      ...decades(
        points.map(({ size }) => size),
        shortLabel,
      ),
      label: "Unknowns",
    },
    y: {
      ...decades(
        points.map(({ seconds }) => seconds),
        String,
      ),
      label: "Seconds",
    },
    color: colourScale(legend),
    marks: [
      family[0].system.level === undefined ? null : Plot.line(points, { ...position, z: "solver", stroke: "solver" }),
      Plot.dot(points, { ...position, fill: "solver", title: "solver" }),
    ],
  };
  return { title: familyName(family[0]), plot };
}

function profile(field: readonly Contest[], legend: Legend): Figure {
  const times = field.map(
    (contest) => new Map(entrants(contest).flatMap((one) => (one.solved ? [[nameOf(one), one.seconds]] : []))),
  );
  const points = performanceProfile(times, entrants(field[0]).map(nameOf));
  const plot: Plot.PlotOptions = {
    x: { type: "log", base: 2, label: "Factor of the fastest time", tickFormat: shortLabel, ticks: 6, grid: true },
    y: { domain: [0, 1], label: "Systems solved", tickFormat: "%", ticks: 5, grid: true },
    color: colourScale(legend),
    marks: [
      Plot.line(points, {
        x: "factor",
        y: "share",
        z: "solver",
        stroke: "solver",
        curve: "step-after",
        strokeWidth: 2,
        title: "solver",
      }),
    ],
  };
  const families = distinct(field.map(({ system }) => (system.size ? "the corpus" : (system.problem ?? "files")))).join(
    ", ",
  );
  return { title: `${plural(field.length, "system")}: ${families}`, plot };
}

import * as Plot from "@observablehq/plot";
import { printable } from "../output/text";
import { peerTitle } from "../peers/catalogue";
import { type Contest, contestName } from "../peers/standings";
import { duration, ratio } from "../tables/table";
import { draw, OUR_COLOUR } from "./figure";

const ROW = 44;
const LOSS = "#d63c4a";
const INK = "#1c2430";

/** SPAL's time as a share of the fastest peer's, on a white ground so that it can stand alone in any page. */
export function headlineFigure(contests: readonly Contest[], width: number): string | undefined {
  const rows = contests.flatMap((contest) => {
    const [best] = contest.peers;
    if (!contest.ours?.solved || !(best?.ratio.median > 0)) return [];
    const times = `${duration(contest.ours.seconds)}, ${peerTitle(best.sample.peer)} ${duration(best.seconds)}`;
    return [{ ...best.ratio, name: printable(contestName(contest)), times }];
  });
  if (rows.length === 0) return undefined;
  const y = (_: unknown, row: number): number => row;
  const end = 1.12 * Math.max(1, ...rows.map(({ high }) => high));
  const bar = { y, dy: 8 };
  const label = { y, dy: -11, stroke: "white", fill: INK, strokeWidth: 4 };
  const [marginTop, marginBottom, margin] = [40, 28, 14];
  return draw({
    width,
    height: ROW * rows.length + marginTop + marginBottom,
    marginTop,
    marginBottom,
    marginLeft: margin,
    marginRight: margin,
    style: { background: "white", color: INK },
    ariaLabel: "SPAL's time as a share of the fastest peer's",
    x: { domain: [0, end], ticks: width / 90, label: null },
    y: { type: "band", axis: null, padding: 0 },
    marks: [
      Plot.text(["SPAL's time as a share of the fastest peer's"], {
        frameAnchor: "top-left",
        dy: -28,
        fontSize: 14,
        fontWeight: 600,
      }),
      Plot.ruleX([1], { strokeDasharray: "3 3", strokeOpacity: 0.6 }),
      Plot.barX(rows, {
        ...bar,
        x: "median",
        insetTop: 14,
        insetBottom: 14,
        fill: (row) => (row.median > 1 ? LOSS : OUR_COLOUR),
      }),
      Plot.ruleY(rows, { ...bar, x1: "low", x2: "high", strokeWidth: 1.5 }),
      Plot.text(rows, {
        ...label,
        ...bar,
        x: "high",
        dx: 5,
        textAnchor: "start",
        fontWeight: 600,
        text: (row) => ratio(row.median),
      }),
      Plot.text(rows, {
        ...label,
        frameAnchor: "left",
        text: (row) => `${row.name}: ${row.times}`,
        lineWidth: (width - margin) / 11,
        textOverflow: "ellipsis-start",
      }),
    ],
  });
}

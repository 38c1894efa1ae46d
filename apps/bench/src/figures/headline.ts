import * as Plot from "@observablehq/plot";
import { printable } from "../output/text";
import { peerTitle } from "../peers/catalogue";
import { type Contest, contestName } from "../peers/standings";
import { outcome } from "../tables/peers";
import { ratio } from "../tables/table";
import { draw, OUR_COLOUR } from "./figure";

const TITLE = "SPAL's time as a share of the fastest peer's";
const BAR = 16;
/** In a narrower figure the times go on a line of their own. */
const ONE_LINE_WIDTH = 500;
const MARGINS = { marginTop: 40, marginBottom: 28, marginLeft: 14, marginRight: 14 };
const LOSS = "#d63c4a";
const INK = "#1c2430";

/** On a white ground, so that it can stand alone in any page. A race that one side did not finish has words for a bar. */
export function headlineFigure(contests: readonly Contest[], width: number): string | undefined {
  const [separator, rowHeight] = width < ONE_LINE_WIDTH ? ["\n", 58] : [": ", 44];
  const rows = contests
    .filter(({ ours, peers }) => ours && peers.some(({ sample }) => sample.status !== "missing"))
    .map((contest, y) => {
      const {
        ours,
        peers: [best],
      } = contest;
      const times = `SPAL ${outcome(ours)}, ${peerTitle(best.sample.peer)} ${outcome(best)}`;
      const unfinished = !ours?.solved ? "SPAL did not solve it" : best.solved ? "Not paired" : "No peer solved it";
      return {
        ...best.ratio,
        y,
        label: [contestName(contest), times].map(printable).join(separator),
        unfinished,
        paired: ours?.solved && best.ratio.median > 0,
      };
    });
  if (rows.length === 0) return undefined;
  const bars = rows.filter(({ paired }) => paired);
  const bar = { y: "y", dy: rowHeight / 2 - 14 };
  const text = { ...bar, stroke: "white", fill: INK, strokeWidth: 4 };
  const lineWidth = (width - MARGINS.marginLeft) / 13;
  return draw({
    ...MARGINS,
    width,
    height: rowHeight * rows.length + MARGINS.marginTop + MARGINS.marginBottom,
    style: { background: "white", color: INK },
    ariaLabel: TITLE,
    x: { domain: [0, 1.15 * Math.max(1, ...bars.map(({ high }) => high))], ticks: width / 90, label: null },
    y: { type: "band", axis: null, padding: 0 },
    marks: [
      Plot.text([TITLE], { frameAnchor: "top-left", dy: -28, fontSize: 14, fontWeight: 600 }),
      Plot.ruleX([1], { strokeDasharray: "3 3", strokeOpacity: 0.6 }),
      Plot.barX(bars, {
        ...bar,
        x: "median",
        insetTop: (rowHeight - BAR) / 2,
        insetBottom: (rowHeight - BAR) / 2,
        fill: (row) => (row.median > 1 ? LOSS : OUR_COLOUR),
      }),
      Plot.ruleY(bars, { ...bar, x1: "low", x2: "high", strokeWidth: 1.5 }),
      Plot.text(bars, {
        ...text,
        x: "high",
        dx: 5,
        textAnchor: "start",
        fontWeight: 600,
        text: (row) => ratio(row.median),
      }),
      Plot.text(
        rows.filter(({ paired }) => !paired),
        { ...text, frameAnchor: "left", fontWeight: 600, text: "unfinished" },
      ),
      Plot.text(rows, {
        ...text,
        dy: -11,
        lineHeight: 1.2,
        frameAnchor: "left",
        text: "label",
        lineWidth,
        textOverflow: "ellipsis-start",
      }),
    ],
  });
}

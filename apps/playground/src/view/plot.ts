import uPlot from "uplot";
import type { Line } from "../catalogue";
import { powerOfTen } from "./format";

const FONT = "13px system-ui, sans-serif";
const MOST_TICKS = 8;

/** The powers of ten from `least` to `most`, thinned to fit an axis. */
export function decades(least: number, most: number): number[] {
  const [first, last] = [Math.ceil(Math.log10(least) - 1e-9), Math.floor(Math.log10(most) + 1e-9)];
  const stride = Math.ceil((last - first + 1) / MOST_TICKS);
  const exponents = Array.from({ length: last - first + 1 }, (_, k) => first + k);
  return exponents.filter((exponent) => exponent % stride === 0).map((exponent) => 10 ** exponent);
}

export const logarithmicAxis = (label: string): uPlot.Axis => ({
  label,
  font: FONT,
  labelFont: FONT,
  labelSize: 20,
  size: 54,
  stroke: "#3c4654",
  grid: { stroke: "#e6eaef", width: 1 },
  splits: (_plot, _axis, least, most) => decades(least, most),
  filter: (_plot, splits) => splits,
  values: (_plot, splits) => splits.map((value) => (value === 0 ? "0" : powerOfTen(value))),
});

export const seriesOf = ({ colour, dash }: Line): uPlot.Series => ({
  stroke: colour,
  width: 2,
  dash: dash?.map((length) => length * devicePixelRatio),
  points: { show: true, size: 7, fill: colour },
});

/** A chart that fills `container` and follows its size. */
export function createPlot(container: HTMLElement, options: Omit<uPlot.Options, "width" | "height">): uPlot {
  const size = (): { width: number; height: number } => ({
    width: container.clientWidth,
    height: container.clientHeight,
  });
  const empty = [[], ...options.series.slice(1).map(() => [])] as uPlot.AlignedData;
  const plain = { legend: { show: false }, cursor: { show: false }, padding: [10, 16, 0, 0] as uPlot.Padding };
  const plot = new uPlot({ ...size(), ...plain, ...options }, empty, container);
  new ResizeObserver(() => plot.setSize(size())).observe(container);
  return plot;
}

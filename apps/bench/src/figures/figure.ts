import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";

/** A series and its colour. */
export type Legend = ReadonlyMap<string, string>;

export interface Figure {
  readonly title: string;
  readonly plot: Plot.PlotOptions;
}

/** Figures that share a caption and a legend. */
export interface Gallery {
  readonly title: string;
  readonly note: string;
  readonly legend: Legend;
  readonly figures: readonly Figure[];
}

export const OUR_COLOUR = "#2458c5";
/** Enough for the built-in methods, and then for the rows of a plug-in. */
const COLOURS = [
  ...["#e07b16", "#2e9e5b", "#d63c4a", "#8e5bd0", "#17a2b8", "#8c6444", "#e377c2", "#7a8290", "#a8a51a"],
  ...["#b0186e", "#0f6e66", "#f2b90f", "#7fd13b", "#8fb4f5", "#f59d8a"],
];

/** `ours` gets the one colour that no other series has. */
export function legendOf(series: readonly string[], ours?: string): Legend {
  let next = 0;
  return new Map(
    [...new Set(series)].map((name) => [name, name === ours ? OUR_COLOUR : COLOURS[next++ % COLOURS.length]]),
  );
}

export const colourScale = (legend: Legend): Plot.ScaleOptions => ({
  type: "categorical",
  domain: [...legend.keys()],
  range: [...legend.values()],
});

/** Whole decades round the values, with a tick at each or, if there are many, at every other. */
export function decades(values: readonly number[], tickFormat: (value: number) => string): Plot.ScaleOptions {
  const low = Math.floor(Math.log10(values.reduce((a, b) => Math.min(a, b))));
  const high = Math.max(Math.ceil(Math.log10(values.reduce((a, b) => Math.max(a, b)))), low + 1);
  const stride = Math.ceil((high - low) / 7);
  const ticks = Array.from({ length: Math.floor((high - low) / stride) + 1 }, (_, k) =>
    Number(`1e${high - stride * k}`),
  );
  return { type: "log", domain: [Number(`1e${low}`), Number(`1e${high}`)], ticks, tickFormat, grid: true };
}

export const powerLabel = (value: number): string => (value === 1 ? "1" : value.toExponential(0).replace("+", ""));
export const shortLabel = (value: number): string => value.toLocaleString("en-US", { notation: "compact" });

/** Two of the first fill the page's width. A phone shows the second without shrinking the text. */
export const SIZES = { wide: { width: 574, height: 400 }, narrow: { width: 360, height: 280 } };

const MARGINS = { marginLeft: 54, marginBottom: 42, marginTop: 28, marginRight: 20 };

export function draw(options: Plot.PlotOptions): string {
  const { document } = parseHTML("<!doctype html><html></html>");
  const svg = Plot.plot({ ...MARGINS, ...options, document });
  svg.setAttribute("xmlns", "http://www.w3.org/2000/svg");
  svg.setAttribute("font-size", "13");
  // Plot gives the height twice, the second time for old versions of Safari.
  return svg.outerHTML.replace("  height: intrinsic;\n", "");
}

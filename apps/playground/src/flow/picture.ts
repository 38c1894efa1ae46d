import type { Fields } from "@spal/problems";
import { type Pair, planeOf } from "./plane";
import { streamlines } from "./streamlines";

/** What is needed to draw a flow. Lengths are in the plane's coordinates. */
export interface Picture {
  readonly width: number;
  readonly height: number;
  /** Samples row by row from the top, NaN in a solid, and the range that the colours should span. */
  readonly pressure: { columns: number; rows: number; values: Float64Array; least: number; most: number };
  readonly streamlines: Pair[][];
}

const SAMPLES_PER_UNIT = 240;
/** The pressure is unbounded at some corners, so this fraction of the samples lies beyond each end of the colours. */
const CLIPPED = 0.02;

export function pictureOf(fields: Fields): Picture {
  const plane = planeOf(fields);
  const { width, height } = plane;
  const [columns, rows] = [width, height].map((side) => Math.round(SAMPLES_PER_UNIT * side));
  const values = new Float64Array(columns * rows).map((_, k) =>
    plane.pressure([(width * ((k % columns) + 0.5)) / columns, height * (1 - (Math.floor(k / columns) + 0.5) / rows)]),
  );
  const sorted = values.filter(Number.isFinite).sort();
  const [least, most] = [CLIPPED, 1 - CLIPPED].map((fraction) => sorted[Math.floor(fraction * sorted.length)]);
  return { width, height, pressure: { columns, rows, values, least, most }, streamlines: streamlines(plane) };
}

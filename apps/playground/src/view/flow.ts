import type { Picture } from "../flow/picture";
import type { Pair } from "../flow/plane";
import type { Source } from "../workshop/tasks";
import { create, element } from "./dom";
import { short } from "./format";

/** From low pressure to high, all light enough for dark lines. */
const COLOURS = [
  [84, 146, 205],
  [170, 205, 230],
  [247, 245, 238],
  [248, 196, 150],
  [226, 110, 80],
];
const SOLID = [110, 119, 131];
const INK = "#1b2430";
const PIXELS_PER_UNIT = 800;
/** In the plane's coordinates. */
const [LINE_WIDTH, ARROW_LENGTH] = [0.003, 0.028];

const NOTES: Record<string, string> = {
  cavity3d: "A vertical cut through the middle of the cube.",
  "stokes-darcy": "The lower half is the porous medium, with Darcy's velocity and the head.",
};

function colourOf(fraction: number): number[] {
  const place = Math.min(Math.max(fraction, 0), 1) * (COLOURS.length - 1);
  const below = Math.min(Math.floor(place), COLOURS.length - 2);
  return COLOURS[below].map((channel, k) => channel + (place - below) * (COLOURS[below + 1][k] - channel));
}

function pressureMap({ columns, rows, values, least, most }: Picture["pressure"]): HTMLCanvasElement {
  const image = new ImageData(columns, rows);
  image.data.fill(255);
  values.forEach((value, k) => {
    image.data.set(
      Number.isNaN(value) ? SOLID : colourOf(most > least ? (value - least) / (most - least) : 0.5),
      4 * k,
    );
  });
  const canvas = create("canvas", { width: columns, height: rows });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas;
}

function drawStreamline(context: CanvasRenderingContext2D, line: Pair[]): void {
  context.beginPath();
  for (const point of line) context.lineTo(...point);
  context.stroke();
  const [[x, y], [nextX, nextY]] = line.slice(line.length >> 1);
  const heading = Math.atan2(nextY - y, nextX - x);
  context.beginPath();
  for (const turn of [0, 2.5, -2.5]) {
    context.lineTo(
      x + (ARROW_LENGTH / 2) * Math.cos(heading + turn),
      y + (ARROW_LENGTH / 2) * Math.sin(heading + turn),
    );
  }
  context.fill();
}

function draw({ width, height, pressure, streamlines }: Picture): void {
  const canvas = element<HTMLCanvasElement>("flow-canvas");
  [canvas.width, canvas.height] = [width, height].map((side) => Math.round(PIXELS_PER_UNIT * side));
  const context = canvas.getContext("2d") as CanvasRenderingContext2D;
  context.drawImage(pressureMap(pressure), 0, 0, canvas.width, canvas.height);
  context.setTransform(PIXELS_PER_UNIT, 0, 0, -PIXELS_PER_UNIT, 0, canvas.height);
  Object.assign(context, { strokeStyle: INK, fillStyle: INK, lineWidth: LINE_WIDTH });
  for (const line of streamlines) drawStreamline(context, line);
  context.strokeRect(0, 0, width, height);
  element("least-pressure").textContent = `p ≤ ${short(pressure.least)}`;
  element("most-pressure").textContent = `p ≥ ${short(pressure.most)}`;
  element("colour-bar").style.background = `linear-gradient(to right, ${COLOURS.map((colour) => `rgb(${colour})`)})`;
}

export function showFlow(picture: Picture | undefined, source?: Source, converged = true): void {
  element("flow-figure").hidden = picture === undefined;
  if (picture !== undefined) draw(picture);
  const note = (source && "name" in source && NOTES[source.name]) || "";
  element("flow-note").textContent =
    picture === undefined
      ? "The flow appears with the first solution."
      : `${note}${converged ? "" : " This solution has not converged."}`;
}

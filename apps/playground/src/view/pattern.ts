import type { Pattern } from "../workshop/pattern";
import { create, element, swatch } from "./dom";

/** In the order of a pattern's counts. */
const BLOCKS = [
  { title: "G", colour: "#0072b2" },
  { title: "B and its transpose", colour: "#d55e00" },
  { title: "C", colour: "#00875f" },
];
/** The opacity of a cell with a single nonzero. That of the fullest is 1. */
const FAINTEST = 0.45;

/** A cell has the colour of the block that holds most of its nonzeros. */
function draw({ cells, counts }: Pattern): void {
  const canvas = element<HTMLCanvasElement>("pattern-canvas");
  canvas.width = canvas.height = cells;
  const context = canvas.getContext("2d") as CanvasRenderingContext2D;
  const totals = counts[0].map((_, cell) => counts.reduce((sum, block) => sum + block[cell], 0));
  const fullest = totals.reduce((most, total) => Math.max(most, total), 0);
  totals.forEach((total, cell) => {
    if (total === 0) return;
    const shares = counts.map((block) => block[cell]);
    context.fillStyle = BLOCKS[shares.indexOf(Math.max(...shares))].colour;
    context.globalAlpha = FAINTEST + (1 - FAINTEST) * Math.sqrt(total / fullest);
    context.fillRect(cell % cells, Math.floor(cell / cells), 1, 1);
  });
  const present = BLOCKS.filter((_, k) => counts[k].some((count) => count > 0));
  element("pattern-legend").replaceChildren(...present.map((block) => create("span", {}, swatch(block), block.title)));
}

/** A matrix file has no mesh, so its pattern takes the place of the flow. */
export function showPattern(isFile: boolean, pattern?: Pattern): void {
  element("flow").hidden = isFile;
  element("pattern").hidden = !isFile;
  element("pattern-figure").hidden = pattern === undefined;
  element("pattern-note").textContent =
    pattern === undefined
      ? "The pattern appears when a matrix has been read."
      : "In the order of the file, but with the multipliers last.";
  if (pattern !== undefined) draw(pattern);
}

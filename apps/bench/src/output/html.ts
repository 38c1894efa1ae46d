import { draw, type Figure, type Gallery, SIZES } from "../figures/figure";
import { headlineFigure } from "../figures/headline";
import { paperGalleries } from "../figures/paper";
import { peerGalleries } from "../figures/peers";
import type { Summary } from "../results/summary";
import type { Section } from "../tables/sections";
import type { Table } from "../tables/table";
import { STYLE } from "./style";

export const HEADLINE_WIDTH = 860;
const PHONE_WIDTH = 370;
/** Longer cells wrap, so that a path does not push the figures out of sight. */
const LONG_CELL = 32;

const text = (value: string): string => value.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

const each = <Item>(items: Iterable<Item>, render: (item: Item, index: number) => string): string =>
  Array.from(items, render).join("");

function grid({ note, columns, rows }: Table): string {
  const classOf = (cell: string, j: number): string => (cell.length > LONG_CELL ? "long" : columns[j].align);
  const row = (tag: "th" | "td", cells: readonly string[]): string =>
    `<tr>${each(cells, (cell, j) => `<${tag} class="${classOf(cell, j)}">${text(cell)}</${tag}>`)}</tr>\n`;
  const titles = columns.map(({ title }) => title);
  const head = row("th", titles);
  const body = each(rows, (cells) => row("td", cells));
  return `${note ? `<p>${text(note)}</p>` : ""}
<div class="scroll" tabindex="0"><table><thead>${head}</thead><tbody>${body}</tbody></table></div>`;
}

/** Drawn in both sizes, of which the style sheet shows one. */
function figure({ title, plot }: Figure): string {
  const sizes = each(
    Object.entries(SIZES),
    ([name, size]) => `<div class="${name}">${draw({ ...plot, ...size })}</div>`,
  );
  return `<figure><figcaption>${text(title)}</figcaption>${sizes}</figure>\n`;
}

function gallery({ title, note, legend, figures }: Gallery): string {
  if (figures.length === 0) return "";
  const keys = each(legend, ([name, colour]) => `<span><i style="background: ${colour}"></i>${text(name)}</span>`);
  return `<h3>${text(title)}</h3><p>${text(note)}</p><div class="legend">${keys}</div><div class="gallery">${each(figures, figure)}</div>`;
}

function headline({ contests }: Summary): string {
  const [wide, narrow] = [HEADLINE_WIDTH, PHONE_WIDTH].map((width) => headlineFigure(contests, width));
  return wide ? `<figure class="wide">${wide}</figure><figure class="narrow">${narrow}</figure>` : "";
}

function section({ id, title, tables, details }: Section, summary: Summary): string {
  return `<section id="${id}"><h2>${text(title)}</h2>
${id === "peers" ? headline(summary) : ""}
${each(tables, (table) => `${table.title === title ? "" : `<h3>${text(table.title)}</h3>`}${grid(table)}`)}
${each(details, (table) => `<details><summary>${text(table.title)}</summary>${grid(table)}</details>`)}
${id === "peers" ? each(peerGalleries(summary.contests), gallery) : ""}
${id === "paper" ? each(paperGalleries(summary.paper), gallery) : ""}
</section>\n`;
}

/** One page with no script, which loads nothing. */
export function toHtml(sections: readonly Section[], summary: Summary): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>SPAL benchmarks</title>
<style>${STYLE}</style>
</head>
<body>
<h1>SPAL benchmarks</h1>
<nav>${each(sections, ({ id, title }) => `<a href="#${id}">${text(title)}</a>`)}</nav>
${each(sections, (one) => section(one, summary))}</body>
</html>
`;
}

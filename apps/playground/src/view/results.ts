import type { Run } from "../run";
import { create, element, swatch } from "./dom";
import { count, duration, short } from "./format";

const COLUMNS: Record<string, (run: Run) => string> = {
  Outer: ({ outerSteps }) => count(outerSteps),
  "All steps": ({ history }) => count(history.length - 1),
  Residual: ({ result, history }) => (result?.residual ?? history[history.length - 1]).toExponential(1),
  Time: ({ seconds }) => duration(seconds),
};

/** A row is rebuilt only while its run changes, so that its button keeps the focus and takes clicks. */
const rows = new WeakMap<Run, { row: HTMLElement; state: Run["state"] }>();

function cell(heading: string, className: string, text: string): HTMLElement {
  const created = create("td", { className }, text);
  created.dataset.heading = heading;
  return created;
}

function rowOf(run: Run, onDownload: (run: Run) => void): HTMLElement {
  const { method, omega, result, state, history } = run;
  const { row = create("tr", {}), state: shown } = rows.get(run) ?? {};
  if (shown === state && state !== "running") return row;
  const ariaLabel = `Download the solution of ${method.title}`;
  const button = result
    ? create("button", { className: "download", ariaLabel, onclick: () => onDownload(run) }, "Download")
    : "";
  row.replaceChildren(
    create("th", { scope: "row" }, swatch(method), method.title, omega ? `, ω = ${short(omega)}` : ""),
    cell("Outcome", "", result?.reason ?? state),
    ...Object.entries(COLUMNS).map(([heading, of]) =>
      cell(heading, "number", result || history.length > 1 ? of(run) : ""),
    ),
    create("td", { className: "number" }, button),
  );
  rows.set(run, { row, state });
  return row;
}

export function showResults(
  runs: readonly Run[],
  description: string | undefined,
  onDownload: (run: Run) => void,
): void {
  element("system").textContent = description ?? "";
  const body = element("results");
  const wanted = runs.map((run) => rowOf(run, onDownload));
  if (wanted.length !== body.children.length || wanted.some((row, k) => row !== body.children[k])) {
    body.replaceChildren(...wanted);
  }
  const troubled = runs.filter(({ trouble }) => trouble !== undefined);
  element("advice").replaceChildren(
    ...troubled.map(({ method, trouble }) => create("li", {}, `${method.title}: ${trouble}`)),
  );
}

import type { OpenOptions } from "@spal/io";
import type { ProblemName } from "@spal/problems";
import { METHODS, type MethodChoice, PROBLEMS, SPALBB } from "../catalogue";
import type { Source } from "../workshop/tasks";
import { readAddress, writeAddress } from "./address";
import { create, element, field, swatch } from "./dom";
import { acceptDrops } from "./drop";
import { short } from "./format";

export interface Settings {
  /** Missing while no file is chosen. */
  readonly source: Source | undefined;
  /** Changes whenever the source does. */
  readonly system: number;
  readonly methods: readonly MethodChoice[];
  readonly omega: number;
  readonly tolerance: number;
}

const FILE = "file";
/** As in style.css. Here the controls would fill the first screen, so they start folded. */
const NARROW = "(width <= 48rem)";

const omega = (): number => 10 ** field("omega").valueAsNumber;
let system = 0;

function readSource(): Source | undefined {
  const name = field("problem").value as ProblemName | typeof FILE;
  if (name !== FILE) return { name, level: Number(field("level").value), viscosity: Number(field("viscosity").value) };
  const [matrix, vector] = ["matrix-file", "vector-file"].map((id) => field(id).files?.[0]);
  const [variable, base, layout, decimalMark] = ["variable", "index-base", "layout", "decimal-mark"].map(
    (id) => field(id).value.trim() || undefined,
  );
  const [header, rowLabels] = ["header", "row-labels"].map((id) => ({ yes: true, no: false })[field(id).value]);
  const options = { variable, indexBase: base && Number(base), layout, decimalMark, header, rowLabels } as OpenOptions;
  return matrix && { matrix, vector, options };
}

export function readSettings(): Settings {
  const methods = METHODS.filter(({ name }) => field(`method-${name}`).checked);
  return { source: readSource(), system, methods, omega: omega(), tolerance: Number(field("tolerance").value) };
}

function showProblem(): void {
  const name = field("problem").value as ProblemName | typeof FILE;
  element("generated").hidden = name === FILE;
  element("files").hidden = name !== FILE;
  if (name === FILE) return;
  const { least, usual, most } = PROBLEMS[name].levels;
  const levels = Array.from({ length: most - least + 1 }, (_, k) => least + k);
  element("level").replaceChildren(
    ...levels.map((level) => new Option(`Level ${level}`, `${level}`, false, level === usual)),
  );
}

/** ω has two sliders: one among the controls, and one beside the chart of inner and outer work. */
function setUpOmega(onChange: () => void): void {
  const sliders = [field("omega"), field("omega-twin")];
  function show({ value }: HTMLInputElement): void {
    for (const slider of sliders) Object.assign(slider, { value, ariaValueText: short(10 ** Number(value)) });
    for (const label of document.querySelectorAll(".omega-value")) label.textContent = short(omega());
  }
  show(sliders[0]);
  for (const slider of sliders) {
    slider.addEventListener("input", () => show(slider));
    slider.addEventListener("change", (event) => {
      event.stopPropagation();
      // That chart follows SPALBB, so moving ω must run it.
      field(`method-${SPALBB.name}`).checked = true;
      writeAddress();
      onChange();
    });
  }
}

function methodRow(method: MethodChoice): HTMLElement {
  const id = `method-${method.name}`;
  const box = create("input", { type: "checkbox", id, checked: method.checked === true });
  box.setAttribute("aria-describedby", `${id}-summary`);
  const label = create("label", { className: "method" }, box, swatch(method), method.title);
  return create("div", {}, label, create("p", { className: "note summary", id: `${id}-summary` }, method.summary));
}

function setUpFolding(): void {
  const settings = element<HTMLDetailsElement>("settings");
  const narrow = matchMedia(NARROW);
  settings.open = !narrow.matches || field("problem").value === FILE;
  narrow.addEventListener("change", () => {
    settings.open ||= !narrow.matches;
  });
}

export function setUpControls({ onSolve, onChange }: { onSolve(): void; onChange(): void }): void {
  const problems = Object.entries(PROBLEMS).map(([name, { title }]) => new Option(title, name));
  element("problem").append(...problems, new Option("Your own matrix file", FILE));
  element("methods").append(...METHODS.map(methodRow));
  readAddress(showProblem);
  setUpOmega(onChange);
  setUpFolding();

  element("problem").addEventListener("change", showProblem);
  element("system-fields").addEventListener("change", () => system++);
  element("controls").addEventListener("change", () => {
    writeAddress();
    if (readSource() !== undefined) onChange();
  });
  element("controls").addEventListener("submit", (event) => {
    event.preventDefault();
    onSolve();
  });
  acceptDrops(() => {
    field("problem").value = FILE;
    field("problem").dispatchEvent(new Event("change", { bubbles: true }));
  });
}

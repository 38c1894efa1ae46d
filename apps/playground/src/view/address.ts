// The settings in the page's address, so that a link or a reload gives the same run.
import { METHODS } from "../catalogue";
import { element, field } from "./dom";
import { short } from "./format";

/** The menus whose ids are also their names in the address. The problem decides what the others offer. */
const MENUS = ["problem", "level", "viscosity", "tolerance"];

/** A value that the menu does not offer leaves it as it is. 0.0001 is taken for 1e-4. */
function choose(id: string, value: string | null): void {
  const menu = element<HTMLSelectElement>(id);
  const offered = Array.from(menu.options, (option) => option.value);
  menu.value = offered.find((option) => option === value || Number(option) === Number(value)) ?? menu.value;
}

/** Sets the controls. `onProblem` is called once the problem is chosen, to fill the menus that depend on it. */
export function readAddress(onProblem: () => void): void {
  const query = new URLSearchParams(location.search);
  for (const id of MENUS) {
    choose(id, query.get(id));
    if (id === "problem") onProblem();
  }
  const names = query.get("methods")?.split(",") ?? [];
  if (METHODS.some(({ name }) => names.includes(name))) {
    for (const { name } of METHODS) field(`method-${name}`).checked = names.includes(name);
  }
  const exponent = Math.log10(Number(query.get("omega")));
  // The slider moves to its nearest stop.
  if (Number.isFinite(exponent)) field("omega").valueAsNumber = exponent;
}

export function writeAddress(): void {
  const menus = MENUS.filter((id) => !element(id).closest("[hidden]")).map((id) => `${id}=${field(id).value}`);
  const methods = METHODS.map(({ name }) => name).filter((name) => field(`method-${name}`).checked);
  const omega = short(10 ** field("omega").valueAsNumber);
  history.replaceState(null, "", `?${[...menus, `methods=${methods}`, `omega=${omega}`].join("&")}`);
}

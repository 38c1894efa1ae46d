import { element } from "./dom";

export function showStatus(text: string): void {
  element("status").textContent = text;
  element("error").textContent = "";
}

export function showError(text: string): void {
  element("status").textContent = "";
  element("error").textContent = text;
  element("error").scrollIntoView({ block: "nearest" });
}

export function showBusy(busy: boolean): void {
  const cancel = element<HTMLButtonElement>("cancel");
  // A disabled button would drop the keyboard's focus.
  if (!busy && document.activeElement === cancel) element("solve").focus({ preventScroll: true });
  cancel.disabled = !busy;
}

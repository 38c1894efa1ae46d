import { Session } from "./session";
import { setUpControls } from "./view/controls";
import { element } from "./view/dom";

const session = new Session();
setUpControls({ onSolve: () => session.solve(), onChange: () => session.solve(true) });
element("cancel").addEventListener("click", () => session.cancel());
element("sweep").addEventListener("click", () => session.sweep());
element("threads").textContent = crossOriginIsolated
  ? "Large ones use several threads."
  : "They use one thread, since the page is not cross-origin isolated.";
session.solve();

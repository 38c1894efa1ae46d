// Starts the system's Chromium through Playwright, which is a dependency of the playground.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, join } from "node:path";
import { root } from "./workspace.mjs";

const BROWSERS = ["chromium", "chromium-browser", "google-chrome"];

function findChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const candidates = folders.flatMap((folder) => BROWSERS.map((name) => join(folder, name)));
  const found = candidates.find(existsSync);
  if (found === undefined)
    throw new Error("Chromium is not on the PATH. Install it as chromium, chromium-browser or google-chrome.");
  return found;
}

export function launchChromium() {
  const { chromium } = createRequire(join(root, "apps/playground/package.json"))("playwright-core");
  return chromium.launch({ executablePath: findChromium(), args: ["--disable-gpu", "--disable-quic"] });
}

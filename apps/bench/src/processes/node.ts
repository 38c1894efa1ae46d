import { readFileSync, writeFileSync } from "node:fs";
import { appPath } from "../paths";
import { type Launch, MARK } from "./child";

/** The first argument that makes main.js do one task for a parent. */
export const TASK_FLAG = "--task";

export type TaskName = "spal" | "mathjs" | "reading" | "assembly" | "ranks";

export const launchNode = (name: TaskName, task: object): Launch => ({
  command: process.execPath,
  args: ["--expose-gc", appPath("dist/main.js"), TASK_FLAG, name, JSON.stringify(task)],
});

/** Resolves once the parent can see the message, which it must before a long synchronous solve. */
export const tell = (message: object): Promise<unknown> =>
  new Promise((resolve) => process.stdout.write(`${MARK}${JSON.stringify(message)}\n`, resolve));

/** Frees the garbage and, on Linux, starts the peak anew from what remains. */
export function restartPeak(): void {
  // The second collection waits for the buffers of the first to be freed.
  globalThis.gc?.();
  globalThis.gc?.();
  try {
    writeFileSync("/proc/self/clear_refs", "5");
  } catch {
    // Elsewhere the peak includes all that went before.
  }
}

export function peakBytes(): number {
  if (process.platform !== "linux") return 1024 * process.resourceUsage().maxRSS;
  // Linux's maxRSS starts from that of the parent.
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))?.[1]);
}

export function timed<Result>(work: () => Result): { result: Result; seconds: number } {
  const start = performance.now();
  const result = work();
  return { result, seconds: (performance.now() - start) / 1000 };
}

import { readFileSync, writeFileSync } from "node:fs";
import { appPath } from "../paths";
import { type Launch, MARK } from "./child";

/** The first argument that makes main.js do one task for a parent. */
export const TASK_FLAG = "--task";

export type TaskName = "spal" | "mathjs" | "reading" | "assembly";

export const launchNode = (name: TaskName, task: object): Launch => ({
  command: process.execPath,
  args: ["--expose-gc", appPath("dist/main.js"), TASK_FLAG, name, JSON.stringify(task)],
});

/** Resolves once the parent can see the message, which it must before a long synchronous solve. */
export const tell = (message: object): Promise<unknown> =>
  new Promise((resolve) => process.stdout.write(`${MARK}${JSON.stringify(message)}\n`, resolve));

/** Frees what loading the input left behind and, on Linux, starts the peak anew from what remains. */
export async function resetPeakMemory(): Promise<void> {
  globalThis.gc?.();
  // Buffers are freed by another thread.
  await new Promise((resolve) => setTimeout(resolve, 30));
  try {
    writeFileSync("/proc/self/clear_refs", "5");
  } catch {
    // Elsewhere the peak includes the loading.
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

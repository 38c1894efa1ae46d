import { onTestFinished } from "vitest";

/** Disposes of something when the test ends. */
export function kept(disposable) {
  onTestFinished(() => disposable.dispose());
  return disposable;
}

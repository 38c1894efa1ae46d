import type { Tasks } from "./tasks";

/** The page's side of its worker. */
export class Workshop {
  private readonly worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  private readonly life = new AbortController();

  constructor() {
    this.worker.onerror = () =>
      this.close(new Error("A part of the page could not be loaded. Reload it and try again."));
  }

  run<Name extends keyof Tasks>(
    task: Name,
    input: Parameters<Tasks[Name]>[0],
    onStage?: (stage: string) => void,
  ): Promise<Awaited<ReturnType<Tasks[Name]>>> {
    const { signal } = this.life;
    const { port1, port2 } = new MessageChannel();
    return new Promise<Awaited<ReturnType<Tasks[Name]>>>((resolve, reject) => {
      signal.throwIfAborted();
      signal.addEventListener("abort", () => reject(signal.reason));
      port1.onmessage = ({ data }) => {
        if ("stage" in data) onStage?.(data.stage);
        else if ("failure" in data) reject(new Error(data.failure));
        else resolve(data.output);
      };
      this.worker.postMessage({ task, input }, [port2]);
    }).finally(() => port1.close());
  }

  /** Ends the worker wherever it is, and rejects the tasks that it had. */
  close(reason?: unknown): void {
    this.worker.terminate();
    this.life.abort(reason);
  }
}

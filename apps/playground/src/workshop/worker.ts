import { explain } from "../explain";
import { type Tasks, tasks } from "./tasks";

addEventListener("message", async ({ data, ports: [port] }: MessageEvent<{ task: keyof Tasks; input: never }>) => {
  try {
    port.postMessage({ output: await tasks[data.task](data.input, (stage) => port.postMessage({ stage })) });
  } catch (error) {
    port.postMessage({ failure: explain(error) });
  }
});

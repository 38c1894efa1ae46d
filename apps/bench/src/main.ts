import { messageOf } from "./processes/child";
import { TASK_FLAG, type TaskName, tell } from "./processes/node";

// A timed process loads only the code of its own task.
const tasks: Record<TaskName, () => Promise<{ run(task: never): Promise<void> }>> = {
  spal: () => import("./peers/spal-task"),
  mathjs: () => import("./peers/mathjs-task"),
  reading: () => import("./scaling/reading-task"),
  ranks: () => import("./ranks/task"),
  assembly: () => import("./scaling/assembly-task"),
};

const [first, name, task] = process.argv.slice(2);
if (first === TASK_FLAG) {
  const { run } = await tasks[name as TaskName]();
  await run(JSON.parse(task) as never).catch((error) => tell({ error: messageOf(error) }));
} else {
  const { runProgram } = await import("./commands/program");
  process.exitCode = await runProgram(process.argv.slice(2));
}

import { run } from "./run";
import { processTerminal } from "./terminal/terminal";

run(process.argv.slice(2), processTerminal()).then((status) => {
  process.exitCode = status;
});

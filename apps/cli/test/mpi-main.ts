// The command, from source. Each rank first says which process it is, so that a test can end one.
import { writeFileSync } from "node:fs";
import { run } from "../src/run";
import { processTerminal } from "../src/terminal/terminal";

if (process.env.PID_FOLDER)
  writeFileSync(`${process.env.PID_FOLDER}/${process.env.OMPI_COMM_WORLD_RANK}`, `${process.pid}`);
process.exitCode = await run(process.argv.slice(2), processTerminal());

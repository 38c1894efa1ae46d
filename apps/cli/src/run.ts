import { Command, CommanderError } from "commander";
import { version } from "../package.json";
import { defineGenerate } from "./generate/flags";
import { defineInspect } from "./inspect/flags";
import { checkStartedAlone } from "./mpi/launcher";
import { defineServe } from "./serve/flags";
import { defineSolve } from "./solve/define";
import { mayRunLong } from "./solve/duration";
import { STATUS, type Status } from "./status";
import type { Interruption } from "./supervision";
import { printable } from "./terminal/format";
import type { Terminal } from "./terminal/terminal";

const EXAMPLES = `
Examples:
  spal solve K.mtx --rhs b.mtx --out z.mtx
  spal solve --problem cavity --level 6 --nu 0.01
  spal inspect workspace.mat

Exit status: 0 done, 1 not converged, 2 bad input or usage, 3 internal error.`;

/** What the process offers a solve. */
export interface Host {
  /** Runs the whole command line again, where it can be interrupted. */
  supervise?(): Promise<Status>;
  /** Present in that second run. */
  readonly interruption?: Interruption;
}

/** Runs one command line. Each subcommand, and the libraries behind it, is evaluated only when it is called. */
export async function run(args: readonly string[], terminal: Terminal, host: Host = {}): Promise<Status> {
  let json = false;
  let status: Status = STATUS.done;
  const program = new Command("spal")
    .description("Solve sparse saddle-point systems [G B; −Bᵀ C] (x, y) = (f, g).")
    .version(version)
    .addHelpText("after", EXAMPLES)
    .exitOverride()
    .hook("preAction", (_, subcommand) => {
      json = subcommand.opts().json === true;
    })
    .configureOutput({
      writeOut: terminal.write,
      writeErr: terminal.writeError,
      outputError: (text, write) =>
        write(`spal: ${printable(text.replace(/^error: |\n$/g, "").replace("\n(Did you", " (Did you"))}\n`),
    });
  defineSolve(program.command("solve")).action(async (file, flags) => {
    const all = { ...flags, file };
    if (host.interruption === undefined) checkStartedAlone(all, terminal);
    if (flags.mpi) status = await (await import("./mpi/solve")).solveOverMpi(all, terminal);
    else if (host.supervise && mayRunLong(all)) status = await host.supervise();
    else status = await (await import("./solve/solve")).solveCommand(all, terminal, host.interruption);
  });
  defineGenerate(program.command("generate")).action(async (problem, flags) => {
    await (await import("./generate/generate")).generateCommand({ ...flags, problem }, terminal);
  });
  defineInspect(program.command("inspect")).action(async (file, flags) => {
    await (await import("./inspect/inspect")).inspectCommand({ ...flags, file }, terminal);
  });
  defineServe(program.command("serve")).action(async (flags) => {
    status = await (await import("./serve/command")).serveCommand(flags);
  });

  try {
    await program.parseAsync(args, { from: "user" });
    return status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? STATUS.done : STATUS.refused;
    return (await import("./failure")).reportFailure(error, terminal, json);
  }
}
